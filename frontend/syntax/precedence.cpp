#include "frontend/syntax/precedence.h"

#include "frontend/syntax/model_error.h"
#include "ir/support/limits.h"

namespace quboc {
namespace {

using ast::Operator;

/// Loosest first.
enum Level : std::uint8_t {
  Implication,
  Or,
  Xor,
  And,
  Not,
  Comparison,
  Union,
  Intersection,
  Range,
  Sum,
  Product,
  Negation,
  Power,
  Atom
};

Level levelOf(Operator op) {
  switch (op) {
  case Operator::Implies: return Implication;
  case Operator::Or: return Or;
  case Operator::Xor: return Xor;
  case Operator::And: return And;
  case Operator::Not: return Not;
  case Operator::Union:
  case Operator::Without: return Union;
  case Operator::Intersect: return Intersection;
  case Operator::Range: return Range;
  case Operator::Plus:
  case Operator::Minus: return Sum;
  case Operator::Times:
  case Operator::Divide:
  case Operator::FloorDivide:
  case Operator::Modulo: return Product;
  case Operator::Negate: return Negation;
  case Operator::Power: return Power;
  default: return Comparison;
  }
}

class Grouper {
public:
  explicit Grouper(FlatExpression& items) : items_(items) {}

  /// The longest expression whose operators bind at least as tightly as `least`.
  ast::Expr expression(int least, int depth) {
    ast::Expr left = prefixed(least, depth);
    while (next_ < items_.size() && levelOf(sign().op) >= least) {
      const Level level = levelOf(sign().op);
      ast::Expr chain{.kind = ast::Kind::Chain};
      chain.operands.push_back(std::move(left));
      int divisions = 0;
      while (next_ < items_.size() && levelOf(sign().op) == level) {
        chain.signs.push_back(sign());
        // Each of these wraps all that precedes it.
        if (sign().op == Operator::FloorDivide || sign().op == Operator::Modulo)
          checkNesting(depth + ++divisions, sign().text);
        ++next_;
        const bool groupsToTheRight = level == Implication || level == Power;
        chain.operands.push_back(groupsToTheRight ? expression(level, depth + 1)
                                                  : expression(level + 1, depth));
      }
      chain.text = spanning(chain.operands.front().text, chain.operands.back().text);
      left = std::move(chain);
    }
    return left;
  }

private:
  [[nodiscard]] const ast::Sign& sign() const { return std::get<ast::Sign>(items_[next_]); }

  ast::Expr prefixed(int least, int depth) {
    if (auto* operand = std::get_if<ast::Expr>(&items_[next_])) {
      checkNesting(depth, operand->text);
      ++next_;
      return std::move(*operand);
    }
    ast::Expr prefix{.kind = ast::Kind::Prefix, .signs = {sign()}};
    const ast::Sign first = prefix.signs[0];
    checkNesting(depth, first.text);
    if (first.op == Operator::Not && least > Not)
      throw ModelError{first.text, "'not' binds more loosely than the operator before it",
                       "write (not ...) in brackets"};
    ++next_;
    prefix.operands.push_back(expression(levelOf(first.op), depth + 1));
    prefix.text = spanning(first.text, prefix.operands[0].text);
    return prefix;
  }

  FlatExpression& items_;
  std::size_t next_ = 0;
};

} // namespace

void checkNesting(int depth, std::string_view where) {
  if (depth > limits::nesting)
    throw ModelError{where, fmt::format("this is nested more than {} deep", limits::nesting),
                     "name its parts with 'let'"};
}

ast::Expr groupByPrecedence(FlatExpression& items, int depth) {
  return Grouper(items).expression(Implication, depth);
}

} // namespace quboc
