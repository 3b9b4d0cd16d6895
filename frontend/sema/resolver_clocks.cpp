// A param with a type of time or date holds numbers. The strings that it is compared with are read the same
// way, since they would otherwise just never be equal.

#include "frontend/data/clock.h"
#include "frontend/sema/resolver.h"

namespace quboc {
namespace {

constexpr EnumNames<Clock, 4> clockNames{{"", "time of day", "date", "time with a date"}};

bool isEntryOf(const Expr& expr) { return expr.op == Op::Entry || expr.op == Op::Element; }

/// The kind of the one clock among the terms of a sum, as in `lands[f] + 15`.
template <typename ClockOf> Clock clockOfSum(const Expr& expr, ClockOf clockOfTerm) {
  if (expr.op != Op::Sum) return Clock::None;
  const auto isClock = [&](const Expr& term) {
    return clockOfTerm(term.op == Op::Negate ? term.operands[0] : term) != Clock::None;
  };
  if (std::ranges::count_if(expr.operands, isClock) != 1) return Clock::None;
  return clockOfTerm(*std::ranges::find_if(expr.operands, isClock));
}

/// Of an entry, or of a sum that shifts one.
Clock plainClockOf(const Expr& expr) {
  return isEntryOf(expr) ? expr.entity->clock : clockOfSum(expr, plainClockOf);
}

/// The same through `min`, `max` and `if`. Those may also give a duration, so they count only where nothing
/// else does.
Clock clockOf(const Expr& expr) {
  if (const Clock clock = plainClockOf(expr); clock != Clock::None) return clock;
  if (expr.op != Op::Min && expr.op != Op::Max && expr.op != Op::Conditional)
    return clockOfSum(expr, clockOf);
  // The condition of an `if` is its middle operand.
  for (std::size_t k = 0; k < expr.operands.size(); k += expr.op == Op::Conditional ? 2 : 1)
    if (const Clock clock = clockOf(expr.operands[k]); clock != Clock::None) return clock;
  return Clock::None;
}

/// The string that the expression always is.
std::optional<Key> fixedString(const Expr& expr) {
  if (expr.type != Type::Key ||
      (expr.op != Op::Literal && !(expr.op == Op::Entry && expr.entity->space.axes.empty())))
    return {};
  const Key key = expr.op == Op::Literal ? expr.key : expr.entity->keys[0];
  return isString(key) ? std::optional(key) : std::nullopt;
}

Number readAs(Clock clock, Key string, std::string_view where, const Symbols& symbols) {
  const std::string_view text = symbols.text(string);
  std::optional<Number> value = parseClock(clock, text);
  if (!value)
    throw ModelError{
        where, fmt::format("{} is not a {}, as the other side is", symbols.show(string), clockNames[clock])};
  return std::move(*value);
}

/// Text is compared letter by letter, so "9:30" is neither equal to "09:30" nor before "13:00".
void refuseUnevenTimes(const Expr& entry, const Expr& other, const Symbols& symbols) {
  const std::optional<Key> string = fixedString(other);
  if (!isEntryOf(entry) || !string || entry.entity->valueType || !parseTime(symbols.text(*string))) return;
  const auto isTime = [&](Key key) { return isString(key) && parseTime(symbols.text(key)); };
  const auto isAsLong = [&](Key key) {
    return isTime(key) && symbols.text(key).size() == symbols.text(*string).size();
  };
  const std::vector<Key>& keys = entry.entity->keys;
  if (keys.size() > 1 && std::ranges::any_of(keys, isTime) && std::ranges::none_of(keys, isAsLong))
    throw ModelError{other.text,
                     fmt::format("the times of {} are text, and are written in another way",
                                 quoteForMessage(entry.entity->name)),
                     "to compare them as times, declare the param with type = time"};
}

} // namespace

void compareAsClocks(std::span<Expr> operands, const Symbols& symbols) {
  for (const Expr& operand : operands) {
    const Clock clock = clockOf(operand);
    for (Expr& other : operands) {
      if (clock == Clock::None) {
        refuseUnevenTimes(operand, other, symbols);
      } else if (const std::optional<Key> string = fixedString(other)) {
        other = {
            .type = Type::Number, .number = readAs(clock, *string, other.text, symbols), .text = other.text};
      } else if (isEntryOf(other) && other.entity->members) {
        throw ModelError{other.text,
                         fmt::format("this is text, and is compared with a {}", clockNames[clock]),
                         "declare both with the same type"};
      } else if (const Clock own = plainClockOf(other);
                 own != Clock::None && own != clock && plainClockOf(operand) != Clock::None) {
        const bool hasDate = own == Clock::Date || clock == Clock::Date;
        // A sum may have taken the date away from a time.
        if (hasDate || (isEntryOf(operand) && isEntryOf(other)))
          throw ModelError{
              other.text,
              fmt::format("this is a {}, and is compared with a {}", clockNames[own], clockNames[clock]),
              hasDate ? "a date counts days, and a time minutes; with type = time, a date is its midnight"
                      : "the time of day of a time with a date is its value % 1440"};
      }
    }
  }
}

void testAsClocks(const Expr& value, Expr& set, const Symbols& symbols) {
  const Clock clock = clockOf(value);
  if (clock == Clock::None || set.arity != 1) return;
  if (set.op == Op::Collect && set.clauses.empty())
    for (Expr& member : set.operands)
      if (const std::optional<Key> string = fixedString(member))
        member = {.type = Type::Number,
                  .number = readAs(clock, *string, member.text, symbols),
                  .text = member.text};
  const Set* fixed = fixedSetOf(set);
  if (fixed == nullptr || fixed->isRange()) return;
  auto numbers = std::make_shared<Set>(1);
  for (std::size_t position = 0; position < fixed->size(); ++position) {
    const Key key = fixed->at(position);
    const Number number = isString(key) ? readAs(clock, key, set.text, symbols) : key;
    if (!number.isSmall()) throw ModelError{set.text, "a set cannot hold a part of a minute"};
    numbers->insert(std::array{number.small()}.data());
  }
  set = {.op = Op::FixedSet, .type = Type::Set, .arity = 1, .set = std::move(numbers), .text = set.text};
}

} // namespace quboc
