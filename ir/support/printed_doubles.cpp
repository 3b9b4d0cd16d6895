#include "ir/support/printed_doubles.h"

#include "ir/support/text.h"

#include <cmath>

namespace quboc {
namespace {

constexpr int fewestDigits = 12;
/// What a few operations on doubles may have added.
constexpr double unitsInLastPlace = 4;
/// About this share of all numbers lie as near to so simple a fraction by chance.
constexpr double greatestChance = 1e-4;

struct Digits {
  int significant = 0;
  /// The power of ten of the last one.
  std::int64_t lastPlace = 0;
};

Digits digitsOf(std::string_view text) {
  Digits digits;
  bool afterPoint = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == 'e' || text[at] == 'E') {
      digits.lastPlace += parseInteger(text.substr(at + (text[at + 1] == '+' ? 2 : 1))).value_or(0);
      break;
    }
    afterPoint = afterPoint || text[at] == '.';
    if (!isDigit(text[at])) continue;
    if (digits.significant > 0 || text[at] != '0') ++digits.significant;
    if (afterPoint) --digits.lastPlace;
  }
  return digits;
}

} // namespace

std::optional<Number> fractionBehind(std::string_view text, const Number& written) {
  if (text.size() < fewestDigits || written.isInteger()) return {};
  const Digits digits = digitsOf(text);
  if (digits.significant < fewestDigits) return {};
  const double size = std::abs(written.toDouble()),
               noise = unitsInLastPlace * (std::nextafter(size, HUGE_VAL) - size),
               halfDigit = std::pow(10.0, static_cast<double>(digits.lastPlace)) / 2,
               uncertainty = std::max(noise, halfDigit);
  // A fraction p / q this near is the only one, and a convergent of the continued fraction. Doubles find it,
  // and exact numbers confirm it.
  double p = 1, q = 0, earlierP = 0, earlierQ = 1;
  for (double rest = size; std::isfinite(rest); rest = 1 / (rest - std::floor(rest))) {
    earlierP = std::exchange(p, std::floor(rest) * p + earlierP);
    earlierQ = std::exchange(q, std::floor(rest) * q + earlierQ);
    if (q * q * uncertainty >= greatestChance) break;
    if (std::abs(p / q - size) > 2 * uncertainty) continue;
    Number fraction = Number(static_cast<std::int64_t>(p)) / static_cast<std::int64_t>(q) * written.sign();
    const Number allowed = noise > halfDigit ? Number::exactly(noise) : Number(10).pow(digits.lastPlace) / 2;
    if (p == 0 || fraction == written || (fraction - written).abs() > allowed) break;
    return fraction;
  }
  return {};
}

Number PrintedDoubles::read(const SourceFile& file, std::size_t offset, std::string_view text,
                            Number written) {
  std::optional<Number> fraction = fractionBehind(text, written);
  if (!fraction) return written;
  if (!std::exchange(warned_, true))
    warnings_.push_back(file.warning(
        offset,
        fmt::format("{} is read as {}, the fraction that this printed double stands for", text,
                    fraction->str()),
        fmt::format("so is every number of {} or more digits that lies as near to a simple fraction",
                    fewestDigits)));
  return std::move(*fraction);
}

} // namespace quboc
