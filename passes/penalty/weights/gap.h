#pragma once

#include "ir/problem.h"

/// Bounds on the optimum of a minimized problem over bits, which holds no pairs.
namespace quboc {

/// The `effort` of `findGap` where a better point is likely to pay.
inline constexpr std::size_t keenSearchEffort = 16;

/// Nothing when the short search finds no feasible point. That starts from the bits of `start` if there are
/// any, and takes `effort` times its usual work.
std::optional<Gap> findGap(const Problem& problem, const std::optional<std::vector<Var>>& start = {},
                           std::size_t effort = 1, int threads = 1);

/// How far from its bound a row with a multiplier can be at an optimum.
Number roomAtOptima(const Gap& gap, std::size_t row);

/// Moves the rows' other bounds inward by the gap's cuts, or with a `sign` of -1, back.
void makeCuts(Constraints& constraints, const Gap& gap, int sign);

/// For each variable, how much higher the gap's lower bound is where it is on than where it is off.
std::vector<Number> reducedCosts(const Problem& problem, const Gap& gap);

} // namespace quboc
