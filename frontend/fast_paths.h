#pragma once

namespace quboc {

/// When the frontend takes its fast paths. They change no result, and tests move them to show that.
struct FastPaths {
  /// Shorter loops take the plain path.
  double leastBulkRounds = 2000;
  /// Whether conflicts may be left in `Constraints::packed`, for the caller to deal with.
  bool packConflicts = false;
  /// Whether the squares and products of an objective stay blocks.
  bool keepBlocks = true;
};

} // namespace quboc
