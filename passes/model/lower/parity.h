#pragma once

#include "ir/model.h"

namespace quboc {

/// Whether `lower` has anything to do: a construct, a choice, or a long product of spins.
bool needsLowering(const Problem& problem, const Options& options);

/// Rewrites each long product of spins as 1 - 2 (the number of spins at -1, modulo 2).
void defineParities(Problem& problem, const Options& options);

} // namespace quboc
