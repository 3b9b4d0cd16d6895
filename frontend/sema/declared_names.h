#pragma once

#include "frontend/data/declared.h"
#include "frontend/syntax/ast.h"

namespace quboc {

/// What the data's readers need to know of each declaration, before any is evaluated.
std::vector<Declared> declaredNames(std::span<const ast::Statement> statements);

/// Reads the settings `type`, `column` and `header`. Fails on a wrong value.
void readDataSettings(const ast::Statement& statement, Declared& declared);

} // namespace quboc
