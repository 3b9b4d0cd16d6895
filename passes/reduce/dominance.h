#pragma once

#include "passes/reduce/qubo_graph.h"

#include <map>

/// The rules of Glover, Lewis and Kochenberger, under their numbers, restated for a minimum.
/// With `strict` they keep every optimum, and otherwise at least one.
namespace quboc {

using RuleCounts = std::map<std::string, std::size_t>;

/// Applies the eight rules to a fixed point, or just the one that is named.
void applyDominanceRules(QuboGraph& graph, bool strict, RuleCounts& counts, std::string_view only = {});

struct Prospects {
  /// Whether the coefficients suit a `QuboGraph`.
  bool fits = false;
  /// False only when no rule can apply.
  bool rulesMayApply = false;
  /// Whether complementing every variable leaves the energy as it is.
  bool symmetric = false;
};

/// Looks at each term once, which costs far less than building the graph.
Prospects assess(const Polynomial& energy, std::size_t size, bool strict, int threads);

/// Not both literals hold, by rule 1.1, 1.2, 2.1 or 2.2.
struct Exclusion {
  Literal a, b;
  std::string_view rule;
};

std::vector<Exclusion> impliedInequalities(const QuboGraph& graph, bool strict, std::size_t most);

} // namespace quboc
