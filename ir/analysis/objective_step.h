#pragma once

#include "ir/problem.h"

namespace quboc {

/// Two values of the objective differ by a multiple of this, which is what a device must resolve. Zero for a
/// constant, and infinity where it has irrational numbers.
Number findObjectiveStep(const Problem& problem);

} // namespace quboc
