#pragma once

#include "passes/manager/compilation.h"

namespace quboc {

/// The size of the result and whether it is exact, in a few lines.
std::string summarize(const Compilation& compilation);

} // namespace quboc
