#include "ir/support/number_array.h"

#include "ir/support/printed_doubles.h"
#include "ir/support/text.h"

#include <charconv>
#include <cmath>
#include <limits>

namespace quboc {
namespace {

template <typename Float>
Number shortestDecimal(Float value, const SourceFile& file, std::size_t offset) try {
  constexpr auto whole = static_cast<Float>(std::int64_t{1} << std::numeric_limits<Float>::digits);
  if (std::abs(value) <= whole && static_cast<Float>(static_cast<std::int64_t>(value)) == value)
    return static_cast<std::int64_t>(value);
  if (!std::isfinite(value)) fault("it holds NaN or an infinity");
  // Without an exponent, a large number would be given with every digit of its binary value.
  std::array<char, 32> digits{};
  char* const end = digits.data() + digits.size();
  const std::string_view text(
      digits.data(), std::abs(value) < whole
                         ? std::to_chars(digits.data(), end, value).ptr
                         : std::to_chars(digits.data(), end, value, std::chars_format::scientific).ptr);
  return valueIn(file, offset, text, Number::parse(text).value_or(0));
} catch (const Fault& problem) {
  file.fail(offset, problem.what());
}

} // namespace

Number NumberArray::decimalAt(std::size_t index) const {
  if (const auto* doubles = std::get_if<1>(&array_.values))
    return shortestDecimal((*doubles)[index], file_, offsetOf(index));
  return shortestDecimal(std::get<2>(array_.values)[index], file_, offsetOf(index));
}

std::string NumberArray::subscript(std::size_t index) const {
  std::vector<std::string> parts(shape().size());
  for (std::size_t axis = parts.size(); axis-- > 0; index /= shape()[axis])
    parts[axis] = std::to_string(index % shape()[axis]);
  return "[" + join(parts, ", ") + "]";
}

} // namespace quboc
