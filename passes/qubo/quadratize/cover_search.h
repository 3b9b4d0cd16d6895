#pragma once

#include "ir/support/groups.h"

#include <vector>

namespace quboc {

/// A covering problem: choose few resources, so that every term has an option whose resources are all chosen.
struct CoverProblem {
  /// One resource, given twice, or two. No resource is in two options of one term.
  using Option = std::array<std::uint32_t, 2>;

  std::size_t resources = 0;
  const Groups<Option>& options;
};

using Selection = std::vector<bool>;

/// Completes `start` to a cover, and shrinks that by local search. The search gives up after `patience` units
/// of work without a smaller cover.
Selection findCover(const CoverProblem& problem, const Selection& start, std::size_t patience);

} // namespace quboc
