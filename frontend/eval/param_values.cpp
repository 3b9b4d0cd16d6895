#include "frontend/eval/param_values.h"

#include "frontend/data/clock.h"
#include "frontend/eval/declarations.h"
#include "ir/support/number_array.h"

namespace quboc {
namespace {

std::optional<Number> numberIn(std::string_view text) try {
  return Number::parse(text);
} catch (const Fault&) {
  // A code such as 1E999.
  return {};
}

/// Such as "12 kg", "$5" or "7:59", whose order as text is not that of the amounts.
bool looksLikeAmount(std::string_view text) {
  const std::size_t digit = text.find_first_of("0123456789");
  return !text.empty() && !isLetter(text[0]) && (digit < 3 || (digit < 5 && text.starts_with("€"))) &&
         !numberIn(text);
}

/// Such as "07:59" or "2026-01-05 07:59". Those of one length have the same order as text and in time.
bool isPaddedClock(std::string_view text) {
  const bool beginsWithYear = text.size() >= 10 && text[4] == '-' && text[7] == '-';
  return text.size() < 20 && text.find_first_not_of("0123456789:-T ") == std::string_view::npos &&
         (beginsWithYear || parseTime(text));
}

} // namespace

ParamValues::ParamValues(Elaboration& shared, Entity& entity, std::size_t size, SetPtr domain)
    : shared_(shared), entity_(entity), declared_(shared.data.declared(entity.name)),
      spellings_(shared, declared_, std::move(domain)) {
  entity.numbers.assign(size, Number::infinity());
  entity.valueType = declared_.type;
  if (declared_.type >= ValueType::Time)
    entity.clock = declared_.type == ValueType::Date ? Clock::Date : Clock::TimeOfDay;
}

void ParamValues::takeData(Datum datum) {
  const DataOrigin* origin = shared_.data.originOf(entity_.name);
  entity_.data = {datum.file, 0, origin != nullptr && origin->isTable};
  IndexSpace listed = entity_.space;
  for (IndexSpace::Axis& axis : listed.axes)
    axis.set = listOrderOf(axis, origin != nullptr && origin->isNumbered);
  if (!std::ranges::equal(listed.axes, entity_.space.axes, {}, &IndexSpace::Axis::set,
                          &IndexSpace::Axis::set))
    return takeReordered(datum, listed);
  const NumberArray* array =
      declared_.type || declared_.isUsedAsKey ? nullptr : arrayThatFills(datum, entity_.space);
  if (array == nullptr)
    return forEachEntry(datum, entity_.name, entity_.space, false, shared_.symbols,
                        [&](std::size_t position, Datum entry) { take(position, entry); });
  for (std::size_t position = 0; position < entity_.numbers.size(); ++position)
    entity_.numbers[position] = array->at(position);
}

SetPtr ParamValues::listOrderOf(const IndexSpace::Axis& axis, bool isNumbered) const {
  if (const auto set = shared_.entities.find(axis.text);
      set != shared_.entities.end() && set->second.inRowOrder)
    return set->second.inRowOrder;
  // Over a set that holds just 1..n, in whatever order, the numbers of a file's rows are the keys.
  const auto size = static_cast<Key>(axis.set->size());
  bool isPermutation = isNumbered && axis.set->arity() == 1 && !axis.set->isRange();
  for (Key key = 1; isPermutation && key <= size; ++key) isPermutation = axis.set->find(&key) != Set::absent;
  return isPermutation ? std::make_shared<Set>(Set::range(1, size)) : axis.set;
}

void ParamValues::takeReordered(Datum datum, const IndexSpace& order) {
  std::vector<Key> tuple;
  forEachEntry(datum, entity_.name, order, false, shared_.symbols, [&](std::size_t listed, Datum entry) {
    order.tupleAt(listed, tuple);
    std::size_t position = 0;
    const Key* keys = tuple.data();
    for (const IndexSpace::Axis& axis : entity_.space.axes)
      position = position * axis.set->size() + axis.set->find(std::exchange(keys, keys + axis.set->arity()));
    take(position, entry);
  });
}

void ParamValues::take(std::size_t position, Datum entry) try {
  const Json& value = *entry.value;
  if (has(position)) fault("this entry of {} is given twice", quoteForMessage(entity_.name));
  const bool isText = value.kind() == Json::Kind::String;
  if (!isText) entity_.numbers[position] = JsonChecker{*entry.file}.number(value);
  if (isText || declared_.isUsedAsKey) {
    entity_.offsets.resize(entity_.numbers.size(), Entity::noOffset);
    entity_.offsets[position] = static_cast<std::uint32_t>(value.offset());
  }
  if (declared_.type > ValueType::Text) {
    entity_.numbers[position] = typedNumber(value);
  } else if (!value.text().empty() || isText) {
    const std::optional<Number> number = isText ? numberIn(value.text()) : value.number();
    if (number && (integerKey(value.text()) || !spellings_.isKey(value, *number)))
      return void(entity_.numbers[position] = *number);
    setText(position, value.text());
    if (entry.file != &shared_.file)
      shared_.symbols.noteCell(entity_.keys[position], *entity_.cellAt(position));
  }
} catch (const Fault& problem) {
  throw ModelError{entity_.name,
                   problem.what(),
                   {},
                   {},
                   DataCell{entry.file, entry.value->offset(), entity_.data.isInTable}};
}

Number ParamValues::typedNumber(const Json& value) {
  const ValueType type = *declared_.type;
  std::optional<Number> number;
  if (value.kind() == Json::Kind::Number) {
    number = value.number();
  } else if (type == ValueType::Time) {
    const bool hasDate = !(number = parseTime(value.text()));
    if (hasDate) number = parseDateAndTime(value.text());
    if (number && std::exchange(timesHaveDates_, hasDate) == !hasDate)
      fault("some times of {} have a date and some have none", quoteForMessage(entity_.name));
    if (hasDate) entity_.clock = Clock::DateAndTime;
  } else {
    number = type == ValueType::Date ? parseDate(value.text()) : Number::parse(value.text());
  }
  if (number && (type != ValueType::Integer || number->isInteger())) return *number;
  constexpr EnumNames<ValueType, 5> wanted{
      {"", "a number", "an integer", "a time such as 07:59", "a date such as 2026-01-05"}};
  fault("expected {} for {}, but found {}", wanted[type], quoteForMessage(entity_.name),
        quoteForMessage(number ? number->decimal() : value.text()));
}

void ParamValues::setText(std::size_t position, std::string_view text) {
  entity_.keys.resize(entity_.numbers.size(), Entity::missingKey);
  entity_.keys[position] = shared_.symbols.key(text);
  entity_.numbers[position] = 0;
}

void ParamValues::takeDefault(std::size_t position, const Expr& formula, Evaluator& evaluator) try {
  const Key key = formula.type == Type::Key ? evaluator.key(formula) : 0;
  if (isString(key) && declared_.type <= ValueType::Text) return setText(position, shared_.symbols.text(key));
  Number value = isString(key) ? typedNumber(Json(std::string(shared_.symbols.text(key)), 0))
                               : evaluator.number(formula);
  entity_.numbers[position] =
      declared_.type == ValueType::Integer ? typedNumber(Json(value, 0)) : std::move(value);
} catch (const Fault& problem) {
  throw ModelError{formula.text, problem.what()};
}

void ParamValues::finish() {
  if (!entity_.keys.empty()) storeAsKeys();
  entity_.type = entity_.keys.empty() ? Type::Number : Type::Key;
  if (entity_.type == Type::Key && entity_.data.isInTable && !declared_.type) findTextWithoutOrder();
}

/// A param that holds a string holds keys only, and a fraction among them becomes its text.
void ParamValues::storeAsKeys() {
  const auto isText = [&](Key key) { return isString(key) && !shared_.symbols.spelledNumber(key); };
  for (std::size_t position = 0; position < entity_.keys.size(); ++position) {
    const Number& value = entity_.numbers[position];
    Key& key = entity_.keys[position];
    if (key != Entity::missingKey || !value.isFinite()) continue;
    if (!value.isSmall() && Number::parse(value.decimal()) != value) {
      const std::size_t first = std::ranges::find_if(entity_.keys, isText) - entity_.keys.begin();
      if (first == entity_.keys.size() || !entity_.cellAt(first))
        fault("{} holds both strings and fractions", quoteForMessage(entity_.name));
      throw notANumber(entity_.name, entity_.keys[first], &entity_, first, shared_.symbols);
    }
    key = value.isSmall() ? value.small() : shared_.symbols.key(value.decimal());
  }
  entity_.numbers = {};
}

void ParamValues::findTextWithoutOrder() {
  std::size_t clockLength = 0;
  for (std::size_t position = 0; position < entity_.keys.size(); ++position) {
    const std::string_view text =
        isString(entity_.keys[position]) ? shared_.symbols.text(entity_.keys[position]) : "";
    if (!looksLikeAmount(text)) continue;
    if (clockLength == 0) clockLength = text.size();
    if (!isPaddedClock(text) || text.size() != clockLength) return void(entity_.textWithoutOrder = position);
  }
}

void ParamValues::requireMember(std::size_t position, const SetPtr& set, std::string_view where) const {
  if (set->size() > 0 && set->arity() > 1) throw ModelError{where, "a param cannot hold tuples"};
  const std::optional<Key> key = entity_.keyAt(position);
  if (key ? set->size() > 0 && set->find(&*key) != Set::absent : entity_.type == Type::Key || !has(position))
    return;
  if (key && findClock(entity_.clock, *key, *set, shared_.symbols) != Set::absent) return;
  std::string hint;
  const std::string absence =
      key ? describeAbsence({set, where}, {&*key, 1}, shared_.symbols, hint)
          : fmt::format("{} is not in {}", entity_.numbers[position].decimal(), where);
  if (const std::optional<Key> near = key ? nearMember(*key, *set, shared_.symbols) : std::nullopt)
    hint = fmt::format("did you mean {}?", shared_.symbols.show(*near));
  throw ModelError{where,
                   fmt::format("as a value of {}, {}", quoteForMessage(entity_.name), absence),
                   hint,
                   {},
                   entity_.cellAt(position)};
}

} // namespace quboc
