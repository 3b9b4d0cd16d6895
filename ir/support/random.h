#pragma once

#include <cstddef>
#include <cstdint>

namespace quboc {

/// The finalizer of SplitMix64: every bit of the result depends on every bit of the argument.
inline std::uint64_t mixBits(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31);
}

/// Gives the same numbers on every platform, which the standard distributions do not.
class Random {
public:
  explicit Random(std::uint64_t seed) : state_(mixBits(seed)) {}
  std::uint64_t next() { return mixBits(state_ += 0x9e3779b97f4a7c15U); }
  /// Uniform in 0..count - 1, for a count of up to 32 bits.
  std::uint32_t below(std::size_t count) {
    return static_cast<std::uint32_t>(((next() >> 32) * count) >> 32);
  }
  /// Uniform in [0, 1).
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

private:
  std::uint64_t state_;
};

} // namespace quboc
