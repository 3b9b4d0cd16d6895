#pragma once

#include "passes/penalty/tuning/judge.h"

/// The choices that take a compile of the whole model to try, and so come before its pipeline.
namespace quboc {

/// For a target with few bits, sets `Options::chosenEncodings` if smaller bits for the integers lose less.
void chooseEncodingsToFit(const Lowered& model, Options& options);

/// `--tune`. Sets `Options::chosenEncodings`, `PassContext::tuning` and the lines of the report. The options
/// are those of the context.
void chooseTuning(const Lowered& model, Options& options, PassContext& context,
                  const StateSampler& usersSampler);

} // namespace quboc
