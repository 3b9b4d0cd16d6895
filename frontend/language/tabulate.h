#pragma once

#include "ir/model.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

using PointFunction = llvm::function_ref<Number(std::span<const Number>)>;

/// Whether the polynomials together have few enough points for `tabulate`.
bool canTabulate(const Problem& problem, std::span<const Polynomial> arguments);

/// Any function of normal polynomials, from its value at every point of their variables.
/// Over bits and spins that is a polynomial at once. With an integer among them, it is a new table variable.
Polynomial tabulate(Problem& problem, std::span<const Polynomial> arguments, PointFunction function,
                    std::uint32_t line);

/// Bounds on a polynomial over variables of any domain.
Interval rangeOf(const Problem& problem, const Polynomial& polynomial);

} // namespace quboc
