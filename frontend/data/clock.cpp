#include "frontend/data/clock.h"

#include "ir/support/fault.h"
#include "ir/support/text.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

#include <chrono>

namespace quboc {
namespace {

using Fields = llvm::SmallVector<llvm::StringRef, 3>;

Fields fieldsOf(std::string_view text, char separator) {
  Fields fields;
  llvm::StringRef(text).split(fields, separator);
  return fields;
}

/// -1 unless it is just digits, of a length in the range.
int fieldValue(std::string_view field, std::size_t shortest, std::size_t longest) {
  const bool fits =
      field.size() >= shortest && field.size() <= longest && std::ranges::all_of(field, isDigit);
  return fits ? static_cast<int>(*parseInteger(field)) : -1;
}

std::optional<Number> daysTo(std::string_view year, std::string_view month, std::string_view day) {
  const int y = fieldValue(year, 4, 4), m = fieldValue(month, 1, 2), d = fieldValue(day, 1, 2);
  const std::chrono::year_month_day date = std::chrono::year(y) / m / d;
  if (std::min({y, m, d}) < 0 || !date.ok()) return {};
  return std::int64_t{std::chrono::sys_days(date).time_since_epoch().count()};
}

std::optional<Number> parseDay(std::string_view text) {
  for (const char separator : {'-', '/', '.'}) {
    const Fields fields = fieldsOf(text, separator);
    if (fields.size() != 3) continue;
    if (fields[0].size() == 4) return daysTo(fields[0], fields[1], fields[2]);
    if (separator == '.') return daysTo(fields[2], fields[1], fields[0]);
    if (daysTo(fields[2], fields[1], fields[0]) || daysTo(fields[2], fields[0], fields[1]))
      fault("a date such as {} may begin with its day or its month; write it as YYYY-MM-DD",
            quoteForMessage(text));
  }
  return {};
}

constexpr int minutesInDay = 24 * 60;

} // namespace

std::optional<Number> parseTime(std::string_view text) {
  const std::string lower = lowercase(text);
  const bool isAfternoon = lower.ends_with("pm"), hasHalf = isAfternoon || lower.ends_with("am");
  if (hasHalf) text = trim(text.substr(0, text.size() - 2));
  // Some systems put a narrow space before the half of the day.
  if (constexpr std::string_view space = "\u202F"; text.ends_with(space)) text.remove_suffix(space.size());
  const Fields fields = fieldsOf(text, ':');
  if (fields.size() > 3 || (fields.size() == 1 && !hasHalf)) return {};
  int hours = fieldValue(fields[0], 1, 6);
  const int minutes = fields.size() > 1 ? fieldValue(fields[1], 2, 2) : 0;
  if (hours < 0 || minutes < 0 || minutes >= 60 || (hasHalf && (hours == 0 || hours > 12))) return {};
  if (hasHalf) hours = hours % 12 + (isAfternoon ? 12 : 0);
  if (fields.size() < 3) return 60 * hours + minutes;
  const auto [whole, fraction] = fields[2].split('.');
  const int seconds = fieldValue(whole, 2, 2);
  if (seconds < 0 || seconds >= 60 || fieldValue(fraction.empty() ? "0" : fraction, 1, 9) < 0) return {};
  return Number(60 * hours + minutes) + *Number::parse(fields[2]) / 60;
}

std::optional<Number> parseDateAndTime(std::string_view text) {
  const std::size_t split = text.find_first_of(" T");
  const std::optional<Number> day = parseDay(text.substr(0, split)),
                              time = split == std::string_view::npos ? Number()
                                                                     : parseTime(text.substr(split + 1));
  return day && time ? std::optional(*day * minutesInDay + *time) : std::nullopt;
}

std::optional<Number> parseDate(std::string_view text) {
  // Programs write a date with its midnight.
  const std::optional<Number> minutes = parseDateAndTime(text);
  return minutes && (*minutes / minutesInDay).isInteger() ? std::optional(*minutes / minutesInDay)
                                                          : std::nullopt;
}

std::optional<Number> parseClock(Clock clock, std::string_view text) {
  return clock == Clock::TimeOfDay ? parseTime(text)
         : clock == Clock::Date    ? parseDate(text)
                                   : parseDateAndTime(text);
}

std::string timeText(std::int64_t seconds) {
  const std::string text = fmt::format("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
  return seconds % 60 == 0 ? text : fmt::format("{}:{:02}", text, seconds % 60);
}

std::string dateText(std::int64_t days) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  return fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
}

} // namespace quboc
