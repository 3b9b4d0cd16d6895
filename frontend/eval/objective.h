#pragma once

#include "frontend/eval/expander.h"
#include "ir/algebra/matrix_product.h"

namespace quboc {

/// Expands an objective, but keeps the squares and the products among its summands as blocks.
Energy expandObjective(Expander& expander, const Expr& objective);

/// factor x the sum, as products of two matrices. Empty when its loops do not have that structure, or when
/// they meet an error, which the plain path then reports.
std::vector<MatrixProduct> findProducts(const Expander& expander, const Expr& sum, const Number& factor);

} // namespace quboc
