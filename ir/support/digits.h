#pragma once

#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>

namespace quboc {

/// The eight digits of a number below 10^8, one in each byte and the first in the lowest. It splits all lanes
/// of the word at once, by 10^4, 100 and 10.
inline std::uint64_t eightDigits(std::uint64_t value) {
  const std::uint64_t fours = (value / 10'000) | ((value % 10'000) << 32U),
                      hundreds = ((fours * 10'486) >> 20U) & 0x7F'0000'007FU,
                      twos = hundreds + ((fours - 100 * hundreds) << 16U),
                      tens = ((twos * 103) >> 10U) & 0x000F'000F'000F'000FU;
  return tens + ((twos - 10 * tens) << 8U);
}

/// As `std::to_chars`, with no branch on the number of digits, which a matrix would keep mispredicting. It
/// needs room for 24 bytes, and returns the end.
inline char* writeDigits(char* place, std::uint64_t value) {
  constexpr std::uint64_t eighth = 100'000'000, zeros = 0x3030'3030'3030'3030U;
  if (value >= eighth * eighth) return std::to_chars(place, place + 20, value).ptr;
  const std::uint64_t leading = eightDigits(value < eighth ? value : value / eighth);
  const int skipped = std::countr_zero(leading | (std::uint64_t{1} << 56U)) / 8;
  const std::uint64_t text = (leading | zeros) >> (8 * skipped);
  std::memcpy(place, &text, sizeof text);
  place += 8 - skipped;
  if (value < eighth) return place;
  const std::uint64_t rest = eightDigits(value % eighth) | zeros;
  std::memcpy(place, &rest, sizeof rest);
  return place + sizeof rest;
}

} // namespace quboc
