#pragma once

#include "ir/analysis/count_rows.h"

namespace quboc {

/// What a QAOA mixer can keep of a problem. Every feasible point lies within the groups.
struct MixerPlan {
  std::vector<MixerGroup> groups;
  /// The rows that hold wherever the groups do, in their order, with the bounds that they then reach.
  std::vector<CountRow> kept;

  [[nodiscard]] std::vector<bool> keptAmong(std::size_t rows) const;
};

/// For a scaled problem, whose rows are listed. Where rows overlap, permutations come first, then one-hot
/// rows, other equalities, at-most-one rows, and the remaining counts.
MixerPlan planMixer(const Problem& problem);

} // namespace quboc
