#pragma once

#include "ir/model.h"
#include "passes/search/solution.h"

namespace quboc {

/// Sets the bits that are not given so that the energy of a QUBO is least. Small groups of coupled bits are
/// enumerated, and slack is computed. Larger groups are annealed unless the energy is down to `enough`.
void completeState(const Problem& qubo, const std::vector<bool>& isGiven, const Number& enough, Bits& bits);

} // namespace quboc
