#pragma once

#include "passes/compilation.h"
#include "quboc/quboc.h"

namespace quboc {

Verification verifyPromise(const Compilation& compilation, std::uint64_t seed);

} // namespace quboc
