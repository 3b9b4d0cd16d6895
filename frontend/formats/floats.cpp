#include "frontend/formats/floats.h"

#include <charconv>
#include <cmath>
#include <limits>

namespace quboc {
namespace {

std::ptrdiff_t significantDigitsOf(double value, bool asSingle) {
  const std::string text = shortestText(value, asSingle);
  const std::string_view digits = std::string_view(text).substr(0, text.find('e'));
  return std::ranges::count_if(digits.substr(std::min(digits.find_first_not_of("-0."), digits.size())),
                               isDigit);
}

} // namespace

std::string shortestText(double value, bool asSingle) {
  std::array<char, 32> digits{};
  // Without an exponent, a large number would be given with every digit of its binary value.
  const auto format = std::abs(value) < (asSingle ? 0x1p24 : 0x1p53) && std::abs(value) > 1e-5
                          ? std::chars_format::fixed
                          : std::chars_format::scientific;
  return {digits.data(),
          asSingle ? std::to_chars(digits.begin(), digits.end(), static_cast<float>(value), format).ptr
                   : std::to_chars(digits.begin(), digits.end(), value, format).ptr};
}

std::optional<Number> decimalBehindSingle(double value) {
  constexpr int fewestDigitsAsDouble = 13, mostDigitsAsSingle = std::numeric_limits<float>::digits10;
  if (std::abs(value) >= 0x1p24 || static_cast<float>(value) != value) return {};
  // A fraction such as 3 / 2^20 has many digits too, but few bits.
  int exponent = 0;
  const double leadingBits = std::ldexp(std::frexp(value, &exponent), 12);
  if (leadingBits == std::floor(leadingBits) || significantDigitsOf(value, false) < fewestDigitsAsDouble ||
      significantDigitsOf(value, true) > mostDigitsAsSingle)
    return {};
  return Number::parse(shortestText(value, true));
}

Number withoutNoise(const Number& value, const Number& tolerance) {
  if (!value.isFinite() || value.isInteger()) return value;
  const Number rounded = (value * 1'000'000).round() / 1'000'000, noise = (rounded - value).abs();
  return noise <= tolerance && noise.toDouble() <= 1e-12 * std::max(1.0, std::abs(value.toDouble())) ? rounded
                                                                                                     : value;
}

Interval widened(Terms terms, const Interval& bounds, const Number& tolerance) {
  const Interval loose{bounds.low - tolerance, bounds.high + tolerance};
  if (terms.empty()) return contains(loose, Number(0)) ? Interval{0, 0} : bounds;
  const Number grid = commonDivisor(terms);
  const Interval strictly = snapped(bounds, grid), loosely = snapped(loose, grid);
  return strictly.low == loosely.low && strictly.high == loosely.high ? bounds : loosely;
}

} // namespace quboc
