#pragma once

#include "frontend/eval/expander.h"

namespace quboc {

/// Expands an objective, but keeps the squares and the products among its summands as blocks.
Energy expandObjective(Expander& expander, const Expr& objective);

} // namespace quboc
