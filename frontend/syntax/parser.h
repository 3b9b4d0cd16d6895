#pragma once

#include "frontend/syntax/ast.h"

namespace quboc {

/// Fails with the first syntax error of every statement that has one.
std::vector<ast::Statement> parseStatements(const SourceFile& file);

} // namespace quboc
