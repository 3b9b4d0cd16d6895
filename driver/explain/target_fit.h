#pragma once

#include "passes/compilation.h"

namespace quboc {

/// The summary's lines on what fits the target, what was lost and what still holds. Empty without a target, a
/// limit or tuning. `bits` is what a finished QUBO needs.
std::string describeFit(const Compilation& compilation, int bits);

} // namespace quboc
