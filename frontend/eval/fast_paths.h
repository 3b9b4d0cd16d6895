#pragma once

namespace quboc {

/// When the frontend takes its fast paths. They change no result, and tests move them to show that.
struct FastPaths {
  /// Shorter loops take the plain path.
  double leastBulkRounds = 2000;
  /// Whether families of two-literal rows are held as pairs.
  bool keepPairs = true;
  /// Whether the squares and products of an objective stay blocks.
  bool keepBlocks = true;
  /// A short `let` with fewer entries is expanded once.
  double leastLetEntries = 2000;
};

} // namespace quboc
