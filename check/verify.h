#pragma once

#include "passes/manager/compilation.h"
#include "quboc/quboc.h"

namespace quboc {

Verification verifyPromise(const Compilation& compilation, std::uint64_t seed);

} // namespace quboc
