#pragma once

#include "passes/common/aliases.h"

/// The methods of `presolve`. Each works on a simplified problem that holds no pairs.
namespace quboc {

/// Wherever the first literal holds, so does the second.
using Implication = std::pair<Literal, Literal>;

/// What holds in every optimum, or unless `strict`, all together in one.
struct Dominance {
  std::vector<Literal> fixed;
  std::vector<Implication> implications;
};

Dominance findDominance(const Problem& problem, bool strict);

/// The fixed and the equal variables that the linear rows and the given facts lead to. Nothing when those
/// contradict each other.
std::optional<Aliases> probe(const Problem& problem, const Dominance& given);

/// The literals whose opposites would lift the gap's bound above its point, or unless `strict`, up to it.
std::vector<Literal> fixedByCost(const Gap& gap, std::span<const Number> reducedCosts, bool strict);

} // namespace quboc
