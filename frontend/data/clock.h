#pragma once

#include "ir/support/number.h"

/// Clock times and dates, as text and as numbers.
namespace quboc {

/// The minutes in `7:59`, `07:59:30`, `25:10` or `7:59 PM`.
std::optional<Number> parseTime(std::string_view text);
/// The days from 1970-01-01 to `2026-01-05`, `2026/1/5` or `5.1.2026`. Faults on `01/05/2026`, where
/// countries disagree on the month.
std::optional<Number> parseDate(std::string_view text);
/// The minutes from the start of 1970 to a date and a time, with a space or a `T` between them. A date alone
/// is its midnight.
std::optional<Number> parseDateAndTime(std::string_view text);

/// What the numbers of a param with a type of time or date count from.
enum class Clock : std::uint8_t { None, TimeOfDay, Date, DateAndTime };
/// Nothing if the text is not of that kind.
std::optional<Number> parseClock(Clock clock, std::string_view text);

/// `07:59`, or `07:59:30`.
std::string timeText(std::int64_t seconds);
std::string dateText(std::int64_t days);

} // namespace quboc
