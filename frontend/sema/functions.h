#pragma once

#include "frontend/sema/checked.h"

namespace quboc {

/// The functions from numbers to a number. Each also works on a few variables, through its table of values.
std::span<const Function> numericFunctions();

/// What `a / b` multiplies by.
const Function& reciprocal();

bool holds(ast::Operator relation, std::strong_ordering order);

} // namespace quboc
