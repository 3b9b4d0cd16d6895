#include "frontend/sema/evaluator.h"

#include "frontend/data/clock.h"
#include "frontend/sema/functions.h"
#include "ir/support/interrupt.h"
#include "ir/support/limits.h"

#include <llvm/Support/SaveAndRestore.h>
#include <set>

namespace quboc {

using ast::Operator;

Memo::Value Evaluator::remembered(const Expr& expr) {
  return memo_.valueOf(expr, slots, [&](bool isInvariant) {
    const llvm::SaveAndRestore<double> once(rounds_, isInvariant ? 1 : rounds_);
    if (expr.op == Op::Combine) return Memo::Value{0, combine(expr)};
    return expr.op == Op::Collect ? Memo::Value{0, collect(expr)} : Memo::Value{computeNumber(expr)};
  });
}

Key Evaluator::computeKey(const Expr& expr) {
  if (expr.type != Type::Key) {
    const Number value = number(expr);
    if (!value.isSmall())
      throw ModelError{expr.text,
                       fmt::format("expected an integer of up to 18 digits, but this is {}", value.decimal()),
                       value.isInteger() ? "" : "'//' divides and rounds down"};
    return value.small();
  }
  if (expr.op == Op::Literal) return expr.key;
  if (expr.op == Op::Conditional) return key(expr.operands[truth(expr.operands[1]) ? 0 : 2]);
  if (expr.op == Op::IndexPart) return expr.entity->space.partAt(position(expr), expr.key);
  const Key value = expr.entity->keys[position(expr)];
  if (value == Entity::missingKey) missing(expr);
  return value;
}

Number Evaluator::computeNumber(const Expr& expr) {
  if (expr.type == Type::Key) {
    const Key value = key(expr);
    if (!isString(value)) return value;
    if (std::optional<Number> spelled = symbols_.spelledNumber(value)) return std::move(*spelled);
    const bool isEntry = expr.op == Op::Entry;
    throw notANumber(expr.text, value, isEntry ? expr.entity : nullptr, isEntry ? position(expr) : 0,
                     symbols_);
  }
  const std::vector<Expr>& operands = expr.operands;
  switch (expr.op) {
  case Op::Entry: {
    const Number& value = expr.entity->numbers[position(expr)];
    if (!value.isFinite()) missing(expr);
    return value;
  }
  case Op::Compare:
  case Op::CompareTuples: return int{compare(expr)};
  case Op::And: return int{forEachOperand(expr, [&](const Expr& operand) { return truth(operand); })};
  case Op::Or: return int{!forEachOperand(expr, [&](const Expr& operand) { return !truth(operand); })};
  case Op::Xor:
    return std::count_if(operands.begin(), operands.end(),
                         [&](const Expr& operand) { return truth(operand); }) %
           2;
  case Op::Not: return int{!truth(operands[0])};
  case Op::Implies: return int{!truth(operands[0]) || truth(operands[1])};
  case Op::Conditional: return number(operands[truth(operands[1]) ? 0 : 2]);
  case Op::Position: return positionOfMember(expr);
  case Op::AllDifferent: {
    std::set<Number> seen;
    return int{forEachOperand(expr, [&](const Expr& operand) {
      return seen.insert(operand.type == Type::Key ? Number(key(operand)) : number(operand)).second;
    })};
  }
  case Op::Min:
  case Op::Max: return extremum(expr);
  case Op::Weight:
  case Op::Adjacent: return graphQuery(expr);
  case Op::Member:
  case Op::Size: {
    SetPtr owner;
    const Set& members = borrowSet(operands.back(), owner);
    if (expr.op == Op::Size) return static_cast<std::int64_t>(members.size());
    // A fraction is no error here: it is just not a member.
    if (operands[0].type == Type::Number && !number(operands[0]).isSmall()) return 0;
    // A range holds numbers, so a key such as "09" counts as its own.
    if (operands.back().op == Op::Range && operands[0].type == Type::Key) {
      const std::optional<Number> value = symbols_.spelledNumber(key(operands[0]));
      return int{value && value->isSmall() && members.find(std::array{value->small()}.data()) != Set::absent};
    }
    return int{members.size() > 0 && find(members, operands.data()) != Set::absent};
  }
  default: try { return arithmetic(expr);
    } catch (const Fault& problem) {
      throw ModelError{expr.text, problem.what()};
    }
  }
}

Number Evaluator::arithmetic(const Expr& expr) {
  const std::vector<Expr>& operands = expr.operands;
  if (expr.op == Op::Sum || expr.op == Op::Product) {
    Number result = expr.op == Op::Sum ? 0 : 1;
    forEachOperand(expr, [&](const Expr& operand) {
      if (expr.op == Op::Sum)
        result += number(operand);
      else
        result *= number(operand);
      return true;
    });
    return result;
  }
  const std::array<Number, 2> values{number(operands[0]), operands.size() > 1 ? number(operands[1]) : 0};
  switch (expr.op) {
  case Op::Negate: return -values[0];
  case Op::Power: return values[0].pow(values[1]);
  case Op::FloorDivide: return floorDivide(values[0], values[1]);
  case Op::Modulo: return modulo(values[0], values[1]);
  default: return expr.function->apply({values.data(), operands.size()});
  }
}

Number Evaluator::extremum(const Expr& expr) {
  std::optional<Number> best;
  forEachOperand(expr, [&](const Expr& operand) {
    Number value = number(operand);
    if (!best || (expr.op == Op::Min ? value < *best : value > *best)) best = std::move(value);
    return true;
  });
  if (!best) throw ModelError{expr.text, "there is nothing to take the least or greatest of"};
  return *best;
}

std::size_t Evaluator::nodePosition(const Expr& query, const Expr& node) {
  const Key value = key(node);
  const std::size_t found = query.graph->nodes->find(&value);
  if (found == Set::absent) absent({query.graph->nodes, "the graph's set of nodes"}, &node, {});
  return found;
}

Number Evaluator::graphQuery(const Expr& expr) {
  const std::array ends{key(expr.operands[0]), key(expr.operands[1])};
  const std::size_t edge = expr.graph->edges->find(ends.data());
  if (edge != Set::absent) return expr.op == Op::Adjacent ? 1 : expr.graph->weight(edge);
  for (const Expr& node : expr.operands) nodePosition(expr, node);
  if (expr.op == Op::Adjacent) return 0;
  throw ModelError{expr.text, fmt::format("{} is not an edge, so it has no weight", symbols_.show(ends)),
                   "guard it with 'if adjacent(G, u, v)'"};
}

std::strong_ordering Evaluator::order(const Expr& left, const Expr& right, Operator relation) {
  const Key a = left.type == Type::Key ? key(left) : 0, b = right.type == Type::Key ? key(right) : 0;
  if (!isString(a) && !isString(b)) {
    if (left.type == Type::Key && right.type == Type::Key) return a <=> b;
    const Number first = number(left);
    return first <=> number(right);
  }
  // Beside a time or a date, a key such as "09:00" is one too.
  if (const Expr& other = isString(a) ? right : left;
      other.op == Op::Entry && other.entity->clock != Clock::None)
    if (const std::optional<Number> value =
            parseClock(other.entity->clock, symbols_.text(isString(a) ? a : b)))
      return isString(a) ? *value <=> number(other) : number(other) <=> *value;
  const auto isNumber = [&](Key key) { return symbols_.spelledNumber(key).has_value(); };
  const auto spellsNumbers = [](const Expr& side) {
    return side.op == Op::Entry && side.entity->spellsNumbers;
  };
  const bool isEquality = relation == Operator::Equal || relation == Operator::Unequal;
  // An entry such as 01067 is a key beside keys, and its number beside numbers or under `<`.
  if (spellsNumbers(left) || spellsNumbers(right)) {
    const bool asNumbers =
        isEquality ? (left.type != Type::Key || right.type != Type::Key) && isNumber(a) && isNumber(b)
                   : isNumber(a) || isNumber(b);
    if (const Number first = asNumbers ? number(left) : 0; asNumbers) return first <=> number(right);
  }
  if (isEquality) return a <=> b;
  if (isString(a) && isString(b)) {
    const std::string_view first = symbols_.text(a), second = symbols_.text(b);
    // As text, "9:00" would come after "10:00".
    if (first.size() != second.size() && first.find(':') < 3)
      if (const auto early = parseTime(first), late = parseTime(second); early && late && *early != *late)
        return *early <=> *late;
    return first <=> second;
  }
  if (const Key string = isString(a) ? a : b; isNumber(string) || symbols_.cellOf(string)) {
    const Number first = number(left);
    return first <=> number(right);
  }
  throw ModelError{
      isString(a) ? left.text : right.text,
      fmt::format("the string {} has no order with a number", symbols_.show(isString(a) ? a : b))};
}

bool Evaluator::compare(const Expr& expr) {
  const std::size_t arity = expr.op == Op::Compare ? 1 : expr.operands.size() / (expr.relations.size() + 1);
  const Expr* left = expr.operands.data();
  for (const Operator relation : expr.relations) {
    std::strong_ordering result = std::strong_ordering::equal;
    for (std::size_t part = 0; part < arity && std::is_eq(result); ++part)
      result = order(left[part], left[part + arity], relation);
    if (!holds(relation, result)) return false;
    left += arity;
  }
  return true;
}

const Set& Evaluator::borrowSet(const Expr& expr, SetPtr& owner) {
  switch (expr.op) {
  case Op::FixedSet: return *expr.set;
  case Op::Neighbors: return *expr.graph->neighbors()[nodePosition(expr, expr.operands[0])];
  case Op::Entry:
    if (const SetPtr& found = expr.entity->sets[position(expr)]) return *found;
    missing(expr);
  default: return *(owner = set(expr));
  }
}

SetPtr Evaluator::set(const Expr& expr) {
  try {
    switch (expr.op) {
    case Op::FixedSet: return expr.set;
    case Op::Neighbors: return expr.graph->neighbors()[nodePosition(expr, expr.operands[0])];
    case Op::Conditional: return set(expr.operands[truth(expr.operands[1]) ? 0 : 2]);
    case Op::Combine:
    case Op::Collect: return remembered(expr).set;
    case Op::Range: {
      // Through `number` first, which refuses a string.
      for (const Expr& end : expr.operands) number(end);
      return std::make_shared<Set>(Set::range(key(expr.operands[0]), key(expr.operands[1])));
    }
    default:
      if (const SetPtr& found = expr.entity->sets[position(expr)]) return found;
      missing(expr);
    }
  } catch (const Fault& problem) {
    throw ModelError{expr.text, problem.what()};
  }
}

SetPtr Evaluator::collect(const Expr& expr) {
  auto result = std::make_shared<Set>(std::max(expr.arity, 1U));
  llvm::SmallVector<Key, 4> tuple;
  forEach(expr.clauses, [&] {
    for (const Expr& part : expr.operands) {
      tuple.push_back(key(part));
      if (tuple.size() < result->arity()) continue;
      const std::size_t size = result->size();
      if (result->insert(tuple.data()) != size && expr.text.starts_with('['))
        throw ModelError{part.text,
                         fmt::format("this list is used as a set, but holds {} twice", symbols_.show(tuple))};
      tuple.clear();
    }
    return true;
  });
  return result;
}

SetPtr Evaluator::combine(const Expr& expr) {
  SetPtr result = set(expr.operands[0]);
  llvm::SmallVector<Key, 4> tuple;
  for (std::size_t k = 0; k < expr.relations.size(); ++k) {
    const SetPtr other = set(expr.operands[k + 1]);
    const auto next = std::make_shared<Set>(std::max(expr.arity, 1U), result->isUnordered());
    const auto addMembers = [&](const Set& members, const Set* tested, bool wanted) {
      for (std::size_t position = 0; position < members.size(); ++position) {
        tuple.clear();
        for (std::size_t part = 0; part < members.arity(); ++part)
          tuple.push_back(members.at(position, part));
        bool isHeld = tested != nullptr && tested->size() > 0 && tested->find(tuple.data()) != Set::absent;
        // An edge is the same under either order.
        if (tested != nullptr && tested->size() > 0 && members.isUnordered())
          isHeld = isHeld || tested->find(std::array{tuple[1], tuple[0]}.data()) != Set::absent;
        if (tested == nullptr || isHeld == wanted) next->insert(tuple.data());
      }
    };
    const bool isUnion = expr.relations[k] == Operator::Union;
    addMembers(*result, isUnion ? nullptr : other.get(), expr.relations[k] == Operator::Intersect);
    if (isUnion) addMembers(*other, result.get(), false);
    result = next;
  }
  return result;
}

/// What is no member gets a number that no member has, in its right place if the order counts.
Number Evaluator::positionOfMember(const Expr& expr) {
  const Expr& operand = expr.operands[0];
  const Key value = key(operand);
  if (const std::size_t found = expr.set->find(&value); found != Set::absent)
    return static_cast<std::int64_t>(found);
  if (expr.relations.empty())
    return isString(value) ? Number(INT64_MIN - value - 1) : Number(value) + Number(1) / 2;
  if (!isString(value)) throw ModelError{operand.text, "a number has no order with a string"};
  std::int64_t before = 0;
  while (before < static_cast<std::int64_t>(expr.set->size()) &&
         symbols_.text(expr.set->at(before)) < symbols_.text(value))
    ++before;
  // Two strings between the same members keep their order, by their first bytes.
  Number place = before - 1, unit = 1;
  for (const unsigned char byte : symbols_.text(value).substr(0, 100))
    place += (unit = unit / 258) * (byte + 1);
  return place + Number(258).pow(-101);
}

std::size_t Evaluator::find(const Set& members, const Expr* indices) {
  llvm::SmallVector<Key, 4> tuple;
  for (std::size_t part = 0; part < members.arity(); ++part) tuple.push_back(key(indices[part]));
  return members.find(tuple.data());
}

std::size_t findClock(Clock clock, const Number& value, const Set& members, const Symbols& symbols) {
  for (std::size_t position = 0; position < members.size() && clock != Clock::None && members.arity() == 1;
       ++position)
    if (const Key key = members.at(position); isString(key) && parseClock(clock, symbols.text(key)) == value)
      return position;
  return Set::absent;
}

std::size_t Evaluator::positionOfClock(const IndexSpace::Axis& axis, const Expr* index,
                                       std::string_view name) {
  const Clock clock = index->op == Op::Entry ? index->entity->clock : Clock::None;
  const std::size_t found =
      clock == Clock::None ? Set::absent : findClock(clock, number(*index), *axis.set, symbols_);
  if (found == Set::absent) absent(axis, index, name);
  return found;
}

void Evaluator::absent(const IndexSpace::Axis& axis, const Expr* indices, std::string_view name) {
  std::vector<Key> tuple;
  for (std::size_t part = 0; part < axis.set->arity(); ++part) tuple.push_back(key(indices[part]));
  std::string hint;
  const std::string absence = describeAbsence(axis, tuple, symbols_, hint);
  throw ModelError{indices->text,
                   name.empty() ? absence
                                : fmt::format("index of {} out of range: {}", quoteForMessage(name), absence),
                   hint};
}

void Evaluator::missing(const Expr& entry) {
  std::vector<Key> tuple;
  entry.entity->space.tupleAt(position(entry), tuple);
  std::string label;
  symbols_.appendLabel(label, tuple);
  throw ModelError{entry.text,
                   fmt::format("the data has no value for {}",
                               quoteForMessage(fmt::format("{}[{}]", entry.entity->name, label))),
                   "add it, or declare a default such as '= 0' for the entries that are left out"};
}

void Evaluator::noteIndices(const Clause& clause, ModelError& error) const {
  const std::size_t width = clause.names.size() == 1 ? clause.value.arity : 1;
  for (std::size_t k = clause.names.size(); k-- > 0;)
    if (clause.names[k] != "_")
      error.indices.insert(
          error.indices.begin(),
          fmt::format("{} = {}", clause.names[k], symbols_.show({&slots[clause.slot + k], width})));
}

bool Evaluator::forEach(std::span<const Clause> clauses, llvm::function_ref<bool()> body) {
  return forEach(clauses, limits::loopSteps, body);
}

bool Evaluator::forEach(std::span<const Clause> clauses, double mostRounds, llvm::function_ref<bool()> body) {
  if (clauses.empty()) return body();
  const Clause& clause = clauses[0];
  const std::span<const Clause> rest = clauses.subspan(1);
  if (clause.names.empty()) {
    if (!truth(clause.value)) return true;
    const llvm::SaveAndRestore<double> filtered(rounds_, 1);
    return rest.empty() ? body() : forEach(rest, mostRounds, body);
  }
  SetPtr owner;
  const Set& members = borrowSet(clause.value, owner);
  const llvm::SaveAndRestore<double> nested(rounds_, rounds_ * static_cast<double>(members.size()));
  if (const double limit = rest.empty() ? std::min(mostRounds, limits::loopSteps) : limits::loopSteps;
      rounds_ > limit)
    throw ModelError{clause.value.text,
                     fmt::format("these loops take about {:.3g} rounds, and the limit is {}", rounds_,
                                 withThousands(static_cast<std::size_t>(limit))),
                     limit < limits::loopSteps
                         ? "each round makes a term or a constraint; --max-terms raises the limit on terms"
                         : ""};
  Key* const tuple = &slots[clause.slot];
  try {
    for (std::size_t member = 0; member < members.size(); ++member) {
      Interrupt::check();
      for (std::size_t part = 0; part < members.arity(); ++part) tuple[part] = members.at(member, part);
      if (!(rest.empty() ? body() : forEach(rest, mostRounds, body))) return false;
    }
  } catch (ModelError& error) {
    noteIndices(clause, error);
    throw;
  }
  return true;
}

ModelError notANumber(std::string_view where, Key string, const Entity* param, std::size_t position,
                      const Symbols& symbols) {
  const std::optional<DataCell> own = param != nullptr ? param->cellAt(position) : std::nullopt;
  const std::optional<DataCell> cell = own ? own : symbols.cellOf(string);
  if (!cell)
    return {where, fmt::format("expected a number, but this is the string {}", symbols.show(string))};
  const std::string_view text = symbols.text(string);
  const bool mayBeDate = isDigit(text.empty() ? ' ' : text[0]) && std::ranges::any_of("-/.", [&](char mark) {
                           return std::ranges::count(text, mark) == 2;
                         });
  const std::string_view type = text.find(':') != std::string_view::npos && (mayBeDate || parseTime(text))
                                    ? "time"
                                : mayBeDate ? "date"
                                            : "";
  return {where,
          fmt::format("expected a number{}, but found {}", own ? " for " + quoteForMessage(param->name) : "",
                      quoteForMessage(text)),
          type.empty() ? "" : fmt::format("to read it as a {0}, declare the param with type = {0}", type),
          {},
          cell};
}

} // namespace quboc
