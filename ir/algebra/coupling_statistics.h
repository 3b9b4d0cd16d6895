#pragma once

#include "ir/algebra/coupling_rows.h"

#include <cmath>

namespace quboc {

/// The sizes of some coefficients that are not zero.
struct CoefficientRange {
  double least = 0, greatest = 0;
  bool fitsDoubles = true;

  void add(const CoefficientRange& other);
  void add(const Number& coefficient);
};

/// The counts, ranges and sums of the couplings, gathered in one scan and shared by the passes.
struct CouplingStatistics {
  /// The couplings of one variable: their sums by sign, and their extremes with zero.
  struct Extent {
    std::int64_t positive = 0, negative = 0, greatest = 0, least = 0;

    /// The sums may wrap around, and are then not used.
    void add(const Extent& other) {
      __builtin_add_overflow(positive, other.positive, &positive);
      __builtin_add_overflow(negative, other.negative, &negative);
      greatest = std::max(greatest, other.greatest);
      least = std::min(least, other.least);
    }
    bool operator==(const Extent&) const = default;
  };
  /// Sums of sizes below this leave room to compute with in machine integers.
  static constexpr std::int64_t greatestTotal = std::int64_t{1} << 58;

  std::size_t count = 0;
  Monomial first = {};
  CoefficientRange range = {};
  /// By variable, up to the last one that may have a coupling.
  LargeVector<std::uint32_t> degrees = {};
  /// The same for the couplings to later variables.
  LargeVector<std::uint32_t> laterDegrees = {};
  /// Whether the couplings are known to be integers whose sizes add up to less than `greatestTotal`, as they
  /// always are if the extents were asked for. Only then is the rest set.
  bool isSmall = false;
  /// The sums of all negative and of all positive couplings.
  Interval sums = {};
  /// By variable, as `degrees`, if they were asked for.
  LargeVector<Extent> extents = {};
};

/// The rows are those of the upper half, made for the same number of `threads`.
CouplingStatistics couplingStatistics(CouplingRows& rows, bool withExtents, int threads);
/// The same from the factors of the blocks, unless they may share a coupling with each other or with the
/// listed ones, or are no machine numbers.
std::optional<CouplingStatistics> statisticsFromFactors(const Blocks& blocks, Terms listed, bool withExtents,
                                                        int threads);

} // namespace quboc
