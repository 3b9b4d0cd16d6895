#pragma once

#include "passes/compilation.h"

namespace quboc {

/// After the passes: measures the coefficients, and marks what doubles cannot hold as not exact.
void audit(Compilation& compilation, PassContext& context);
/// Sets the hooks through which the passes reach the compilation.
void connect(Compilation& compilation, PassContext& context);

/// Says so of each of these options that found nothing to act on, and of passes to print that did not run.
void reportIdleOptions(Compilation& compilation, std::span<const OptionSpec* const> fresh);

} // namespace quboc
