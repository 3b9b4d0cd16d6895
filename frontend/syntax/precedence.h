#pragma once

#include "frontend/syntax/ast.h"

#include <variant>

namespace quboc {

/// Operands, and the infix and prefix operators among them, in the order of the text.
using FlatExpression = std::vector<std::variant<ast::Expr, ast::Sign>>;

/// Groups by the binding of the operators. `depth` is how deeply the expression is nested already.
ast::Expr groupByPrecedence(FlatExpression& items, int depth);

/// From the start of one piece of text to the end of another.
inline std::string_view spanning(std::string_view first, std::string_view last) {
  return {first.data(), last.data() + last.size()};
}

/// Fails at `where` when `depth` is past the limit.
void checkNesting(int depth, std::string_view where);

} // namespace quboc
