// A choice that is not over integers is the position of its member. It can be compared and be an index, but
// is no number.

#include "frontend/sema/resolver.h"

namespace quboc {

namespace {

/// Whether it is a look-up of a param, or of a `let` of constants, that has strings.
bool looksUpStrings(const Expr& expr) {
  return expr.op == Op::Element && expr.members && expr.entity->type == Type::Key;
}

/// The position of the first string that is no number, or the number of entries.
std::size_t firstText(const Entity& entity, const Symbols& symbols) {
  const auto isText = [&](Key key) { return isString(key) && !symbols.spelledNumber(key); };
  return std::ranges::find_if(entity.keys, isText) - entity.keys.begin();
}

} // namespace

void prepareComparison(std::span<Expr> operands, bool needsOrder, const Symbols& symbols) {
  compareAsClocks(operands, symbols);
  const bool hasNumber =
      std::ranges::any_of(operands, [](const Expr& each) { return each.type != Type::Key && !each.members; });
  for (Expr& operand : operands) {
    if (operand.entity == nullptr || operand.op == Op::IndexPart) continue;
    const Entity& entity = *operand.entity;
    if (const std::optional<std::size_t> position = entity.textWithoutOrder; position && needsOrder) {
      ModelError error = notANumber(operand.text, entity.keys[*position], &entity, *position, symbols);
      if (error.hint.empty())
        error.hint = "to compare it letter by letter, declare the param with type = text";
      throw error; // NOLINT(misc-throw-by-value-catch-by-reference)
    }
    if (!looksUpStrings(operand)) continue;
    const bool holdsText = firstText(entity, symbols) < entity.keys.size();
    const bool isMixed = holdsText && (entity.spellsNumbers || !std::ranges::all_of(entity.keys, [](Key key) {
                                         return isString(key) || key == Entity::missingKey;
                                       }));
    if (holdsText ? needsOrder && (hasNumber || isMixed) : needsOrder || hasNumber)
      requireNumeric(operand, symbols);
  }
}

void requireNumeric(Expr& expr, const Symbols& symbols) {
  if (looksUpStrings(expr)) {
    const Entity& entity = *expr.entity;
    const std::size_t position = firstText(entity, symbols);
    if (position == entity.keys.size()) return expr.members.reset();
    if (symbols.cellOf(entity.keys[position]))
      throw notANumber(expr.text, entity.keys[position], &entity, position, symbols);
  }
  if (expr.members)
    throw ModelError{expr.text,
                     fmt::format("expected a number, but this is one of a set of {}",
                                 expr.members->arity() > 1 ? "tuples" : "strings"),
                     "compare it with '==', or use it as the index of a param"};
}

void appendParts(Expr expr, std::vector<Expr>& parts) {
  if (!expr.members || expr.members->arity() == 1) return parts.push_back(std::move(expr));
  for (std::size_t part = 0; part < expr.members->arity(); ++part) {
    auto keys = std::make_shared<Set>(1);
    bool hasStrings = false;
    for (std::size_t position = 0; position < expr.members->size(); ++position) {
      const Key key = expr.members->at(position, part);
      keys->insert(&key);
      hasStrings = hasStrings || isString(key);
    }
    Expr& own = parts.emplace_back(operation(Op::Part, expr.text, expr));
    own.key = static_cast<Key>(part);
    if (hasStrings) own.members = std::move(keys);
  }
}

void compareAsPositions(std::vector<Expr>& operands, bool needsOrder, const Symbols& symbols) {
  std::vector<Key> keys;
  for (const Expr& operand : operands) {
    if (!operand.members) continue;
    if (operand.members->arity() > 1)
      throw ModelError{operand.text, "this takes single values, and these are tuples"};
    for (std::size_t position = 0; position < operand.members->size(); ++position)
      keys.push_back(operand.members->at(position));
  }
  if (keys.empty()) return;
  if (needsOrder && !std::ranges::all_of(keys, isString))
    throw ModelError{operands[0].text, "strings and numbers have no order with each other"};
  if (needsOrder) std::ranges::sort(keys, {}, [&](Key key) { return symbols.text(key); });
  auto common = std::make_shared<Set>(1);
  for (const Key key : keys) common->insert(&key);
  for (Expr& operand : operands) {
    if (operand.type == Type::Invalid) continue;
    if (!operand.members && !operand.isConstant())
      throw ModelError{operand.text, "this is a number, and is compared with one of a set of strings"};
    // A misspelt member would just never be chosen.
    if (operand.op == Op::Literal && operand.type == Type::Key && !needsOrder &&
        common->find(&operand.key) == Set::absent) {
      std::string hint;
      const std::string absence =
          describeAbsence({common, "the set that it is compared with"}, {&operand.key, 1}, symbols, hint);
      throw ModelError{operand.text, absence, hint};
    }
    const std::string_view text = operand.text;
    operand = operation(Op::Position, text, std::move(operand));
    operand.set = common;
    if (needsOrder) operand.relations = {ast::Operator::Less};
  }
}

} // namespace quboc
