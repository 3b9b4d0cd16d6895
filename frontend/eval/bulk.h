#pragma once

#include "frontend/eval/expander.h"
#include "frontend/eval/summands.h"

/// The fast path for long loops whose body is a few terms of degree up to two: they run in batches, on
/// several threads. Each function returns false, having changed nothing, when the plain path must do the work
/// instead.
namespace quboc {

/// Appends factor x the sum, which is a fold with clauses.
bool addSumInBulk(const Expander& expander, const Expr& sum, const Number& factor, Polynomial& result);

/// Also faults if the filters let more rows through than the limit on constraints.
bool addRowsInBulk(const Expander& expander, const Expr& condition, std::span<const Clause> clauses,
                   Constraints& constraints);

/// Faults if the filters let more terms through than `--max-terms`.
void refuseTooManyTerms(const Expander& expander, std::span<const Summand> summands,
                        std::span<const Clause> clauses);
/// Gives `values` the number that the formula is in each round. False when the plain path must do that.
bool evaluateInBulk(const Expander& expander, const Expr& formula, std::span<const Clause> clauses,
                    std::span<Number> values);

/// Whether the body is short, its loops are long, and every entry can be evaluated without an error.
bool canStandInPlace(const Expander& expander, const Expr& body, std::span<const Clause> indices);

} // namespace quboc
