#pragma once

#include "ir/algebra/interval.h"

#include <optional>

/// From the floating-point numbers of other tools to exact ones.
namespace quboc {

/// The shortest text that gives the finite value back, as a double or else as a float32.
std::string shortestText(double value, bool asSingle);

/// If the double looks like a short decimal that went through float32, as 0.10000000149011612 does, this is
/// that decimal.
std::optional<Number> decimalBehindSingle(double value);

/// The number without what a few operations on doubles may have added to a short decimal, if that is within
/// the tolerance.
Number withoutNoise(const Number& value, const Number& tolerance);

/// The bounds within which a sum over integers lies if it misses `bounds` by `tolerance` at most. They are
/// `bounds` themselves where that admits no further value.
Interval widened(Terms terms, const Interval& bounds, const Number& tolerance);

} // namespace quboc
