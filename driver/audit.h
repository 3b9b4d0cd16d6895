#pragma once

#include "passes/manager/compilation.h"

namespace quboc {

/// After the passes: measures the coefficients, and marks what doubles cannot hold as not exact.
void audit(Compilation& compilation, PassContext& context);
/// Names `--precision` only if a trial shows that it would help.
std::string adviseOnWideNumbers(const Model& model, const Options& options);
/// Says so of each of these options that found nothing to act on, and of passes to print that did not run.
void reportIdleOptions(Compilation& compilation, std::span<const OptionSpec* const> fresh);

} // namespace quboc
