#pragma once

#include "passes/common/pass.h"

/// Rounding, for numbers that doubles cannot hold. All of it marks the result as not exact.
namespace quboc {

/// The power of ten that leaves `digits` digits of `size` before the point.
Number factorForDigits(const Number& size, int digits);

/// Rounds each coefficient of the objective to a multiple of 1 / factor. Returns whether any changed.
bool roundObjective(Lowered& model, PassContext& context, const Number& factor);

/// Where the weights of the proof would take a penalty past 2^53, rounds the objective or the inequalities
/// that are to blame. Returns whether it did, so that the proof is out of date.
bool roundToFitDoubles(ir::Qubo& model, const Proof& proof, PassContext& context);

/// The greatest coefficient of a row's penalty at the weight 1, or a little less.
double widestCoefficient(Terms terms, double lower, double width, bool hasLogarithmicSlack);

} // namespace quboc
