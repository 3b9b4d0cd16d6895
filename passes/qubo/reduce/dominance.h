#pragma once

#include "passes/qubo/reduce/qubo_graph.h"

#include <map>

/// The rules of Glover, Lewis and Kochenberger, under their numbers, restated for a minimum.
/// With `strict` they keep every optimum, and otherwise at least one.
namespace quboc {

using RuleCounts = std::map<std::string, std::size_t>;

/// "At most", which is "less than" for the strict forms.
struct AtMost {
  bool strict;
  bool operator()(std::int64_t a, std::int64_t b) const { return strict ? a < b : a <= b; }
};

/// Applies the eight rules to a fixed point, or just the one that is named.
void applyDominanceRules(QuboGraph& graph, bool strict, RuleCounts& counts, std::string_view only = {});

/// Not both literals hold, by rule 1.1, 1.2, 2.1 or 2.2.
struct Exclusion {
  Literal a, b;
  std::string_view rule;
};

std::vector<Exclusion> impliedInequalities(const QuboGraph& graph, bool strict, std::size_t most);

} // namespace quboc
