#pragma once

#include "ir/row.h"

/// Rows over bits with few different coefficients, for a target that has few bits.
namespace quboc {

struct CoarseRow {
  Polynomial left;
  /// An infinite one always holds.
  Number lower, upper;
  /// About what the old row was multiplied by.
  Number factor;
  /// How far its bounds have typically moved, as a share of the room that it had.
  double loss = 0;
};

/// No coefficient exceeds `levels`, and whatever meets the new row meets the old one. Nothing if that leaves
/// no room between its bounds.
std::optional<CoarseRow> roundSafely(Terms terms, const Row& row, std::int64_t levels);

/// The reverse: whatever meets the old row meets the new one, so its penalty is zero there.
CoarseRow roundLoosely(Terms terms, const Row& row, std::int64_t levels);

} // namespace quboc
