#pragma once

#include "ir/qubo.h"

namespace quboc {

/// Makes every variable a bit, or every one a spin, in its place. Each must be a bit or a spin already.
void changeDomain(Lowered& model, Domain domain, std::size_t maxTerms, int threads);

/// Squares over the same integers are better merged before each integer becomes many bits. And where the
/// squares would be past the limit, their merged terms may not be.
bool shouldMergeSquares(const Problem& problem, std::span<const Polynomial> images, std::size_t maxTerms);

/// Undoes the passes `whole` and `fit`, if they have run.
void undoFit(ir::Qubo& model);
/// Undoes the passes from `ising` on, if they have run.
void toBits(ir::Qubo& model);

} // namespace quboc
