#pragma once

#include "frontend/eval/expander.h"

/// A `let` with a short body and many entries is not expanded. Each use stands for the body instead, so that
/// it costs what it would if it were written out.
namespace quboc {

/// Whether the body is short, its loops are long, and every entry can be evaluated without an error.
bool canStandInPlace(const Expander& expander, const Expr& body, std::span<const Clause> indices);

} // namespace quboc
