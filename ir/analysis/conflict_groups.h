#pragma once

#include "ir/analysis/count_rows.h"

namespace quboc {

/// Groups of a mixer for as many of these at-most-one rows as the degrees allow. Each group is connected, and
/// its flips lead from any state that meets its conflicts to any other.
std::vector<MixerGroup> groupConflicts(std::span<const CountRow* const> rows, std::size_t variables);

} // namespace quboc
