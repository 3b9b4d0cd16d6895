#pragma once

#include "ir/problem.h"

/// What flipping one bit of a scaled problem can do.
namespace quboc {

/// By the direction of a flip: 0 turns a variable off, and 1 turns it on.
template <typename T> using ByDirection = std::array<T, 2>;

/// A flip is locked by each term through which it can move a row towards a bound that can fail.
struct Locks {
  /// The bounds of a row that can fail.
  struct Sides {
    bool upper, lower;
  };

  /// By row.
  std::vector<Sides> sides;
  /// By variable. All pairs together count once.
  LargeVector<ByDirection<std::uint32_t>> counts;
};

Locks findLocks(const Problem& problem, int threads = 1);

/// For each variable, the most that a flip can raise the objective.
std::vector<ByDirection<Number>> findFlipCosts(const Problem& problem);

} // namespace quboc
