#pragma once

#include <algorithm>
#include <cstdint>

namespace quboc {

/// The sums and extremes of some machine integers that are not zero. Their products must fit too.
struct SignedSums {
  /// The sums by sign.
  __int128 positive = 0, negative = 0;
  /// The extremes with zero, and the least size.
  std::int64_t greatest = 0, least = 0, smallest = INT64_MAX;
  std::uint64_t count = 0;

  static SignedSums of(std::int64_t value) {
    const std::int64_t above = std::max<std::int64_t>(value, 0), below = value - above;
    return {above, below, above, below, above - below, 1};
  }

  [[nodiscard]] std::int64_t widest() const { return std::max(greatest, -least); }

  void add(const SignedSums& other) {
    positive += other.positive;
    negative += other.negative;
    greatest = std::max(greatest, other.greatest);
    least = std::min(least, other.least);
    smallest = std::min(smallest, other.smallest);
    count += other.count;
  }

  /// Of each of these numbers times each of the others.
  [[nodiscard]] SignedSums times(const SignedSums& other) const {
    if (count == 0 || other.count == 0) return {};
    return {positive * other.positive + negative * other.negative,
            positive * other.negative + negative * other.positive,
            std::max(greatest * other.greatest, least * other.least),
            std::min(greatest * other.least, least * other.greatest),
            smallest * other.smallest,
            count * other.count};
  }
};

} // namespace quboc
