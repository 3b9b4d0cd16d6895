#pragma once

#include "passes/common/pass.h"

namespace quboc {

/// Writes some penalties out for `explain`, before their rows lose their terms.
void recordFormulas(const Problem& problem, Report& report);

} // namespace quboc
