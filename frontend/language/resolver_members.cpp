// A choice that is not over integers is the position of its member. It can be compared and be an index, but
// is no number.

#include "frontend/language/resolver.h"

namespace quboc {

void requireNumeric(const Expr& expr) {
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
