#include "frontend/data/cell_format.h"

#include "frontend/data/clock.h"
#include "ir/support/text.h"

#include <charconv>
#include <cmath>

namespace quboc {
namespace {

/// The letters and digits of a format's first section, without its quoted text, colours and locale.
std::string formatLetters(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      // Elapsed time, as in [h]:mm.
      if (c == '[' && end > at + 1 && code.find_first_not_of("hmsHMS", at + 1) == end) letters += 'h';
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      letters += c;
    }
  }
  return lowercase(letters);
}

} // namespace

CellFormat::CellFormat(std::int64_t id, std::string_view code) {
  if (code.empty()) {
    // ECMA-376, part 1, 18.8.30. Those from 27 to 36 and from 50 to 58 are East Asian.
    hasTime_ = (id >= 18 && id <= 22) || id == 32 || id == 33 || (id >= 45 && id <= 47);
    hasDate_ = (id >= 14 && id <= 17) || id == 22 ||
               (!hasTime_ && ((id >= 27 && id <= 36) || (id >= 50 && id <= 58)));
    return;
  }
  const std::string letters = formatLetters(code);
  const auto has = [&](std::string_view any) { return letters.find_first_of(any) != std::string::npos; };
  if (letters.find_first_not_of('0') == std::string::npos) leastDigits_ = letters.size();
  hasTime_ = has("hs");
  hasDate_ = has("yd") || (has("m") && !hasTime_);
  // Units that were typed without quotes, as in `0.0 m`. Only seconds have digits after them.
  if (has("#?") || letters.find('0') < letters.find_first_of("ydmhs")) hasDate_ = hasTime_ = false;
}

SheetCell CellFormat::cell(std::string_view stored, bool countsFrom1904) const {
  double value = 0;
  const auto [end, error] = std::from_chars(stored.data(), stored.data() + stored.size(), value);
  if (error != std::errc() || end != stored.data() + stored.size() || !std::isfinite(value))
    return {std::string(stored), 0, SheetCell::Kind::Unknown};
  constexpr double lastDay = 2'958'465;
  constexpr std::int64_t secondsInDay = 86'400;
  if ((hasDate_ || hasTime_) && value >= 0 && value <= lastDay) {
    const std::int64_t seconds = std::llround(value * secondsInDay), day = seconds / secondsInDay;
    if (!hasDate_ || (day == 0 && hasTime_)) return {timeText(seconds)};
    // Spreadsheets count a 29 February 1900, which is their day 60.
    const std::string date = dateText(day - (countsFrom1904 ? 24'107 : day < 60 ? 25'568 : 25'569));
    return {hasTime_ || seconds % secondsInDay != 0 ? date + " " + timeText(seconds % secondsInDay) : date};
  }
  // Excel stores 17 digits, so a tenth is 0.10000000000000001 until it is printed anew.
  std::string text = parseInteger(stored) ? std::string(stored) : fmt::format("{}", value);
  if (text.size() < leastDigits_ && std::ranges::all_of(text, isDigit))
    text.insert(0, leastDigits_ - text.size(), '0');
  return {std::move(text), 0, SheetCell::Kind::Number};
}

} // namespace quboc
