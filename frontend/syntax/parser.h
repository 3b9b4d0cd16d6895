#pragma once

#include "frontend/syntax/ast.h"
#include "frontend/syntax/model_error.h"
#include <span>
#include <string>
#include <string_view>

namespace quboc {

/// The statements that have no syntax error. `errors` gets the first of each other one.
std::vector<ast::Statement> parseStatements(const SourceFile& file, ErrorList& errors);

/// `words` are the tokens of a statement, up to a little past the one at `at`, which is not expected.
std::string hintForSyntax(std::span<const std::string_view> words, std::size_t at, bool startsStatement);

/// For a function that does not exist.
std::string hintForFunction(std::string_view name);

} // namespace quboc
