#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// The values of terms over bits at every point. Bit k of a point's index is `vars[k]`, which are sorted.
std::vector<Number> valuesAtAllPoints(Terms terms, std::span<const Var> vars);

/// Turns the values at all points into the coefficients of the monomials with the same indices.
void differenceOverSubsets(std::vector<Number>& values);

/// The one polynomial over the bits `vars` that has these values.
Polynomial interpolate(std::vector<Number> values, std::span<const Var> vars);

} // namespace quboc
