#pragma once

#include "passes/common/pass.h"
#include "passes/compilation.h"
#include "quboc/quboc.h"

namespace quboc {

/// Makes the choices of `--tune` and `--bits` that come before the pipeline.
void adaptToTarget(Compilation& compilation, PassContext& context);

/// Fails with the figures if a finished result is past a limit of the target.
void requireFit(const Compilation& compilation, const Target& target);

/// The same source under other options, as `compile` would give it.
Result compileAgain(const Compilation& old, Options options);

} // namespace quboc
