#pragma once

#include "ir/analysis/native_rows.h"
#include "passes/common/target.h"

/// How wide the numbers of a result are, and whether a target holds them.
namespace quboc {

/// The rows as the target takes them.
NativeRows rowsFor(AnyStage model, const Target& target);

/// The greatest number of which the coefficients and the constants of all parts are whole multiples, or 1 if
/// all are zero.
Number commonUnit(std::span<const ir::Qubo> parts, int threads = 1);

/// The bits, with the sign, that hold every whole number up to `greatest`.
int bitsFor(double greatest);

/// The greatest magnitude that the writers give a coefficient or a row's bound. The offset does not count.
double greatestNumber(const Parts& parts, const Target& target);

bool fitsNumbers(AnyStage model, const Target& target);
bool fitsNumbers(const Parts& parts, const Target& target);

/// Of the largest part.
std::size_t variableCount(const Parts& parts);

} // namespace quboc
