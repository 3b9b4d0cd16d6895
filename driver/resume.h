#pragma once

#include "passes/common/pass.h"

namespace quboc {

/// How a compilation goes on from the model that was read.
struct Resumption {
  /// The given options that are neither the default nor already in effect, and so must now do something.
  std::vector<const OptionSpec*> fresh;
  /// Empty, or why the model was put back to its source, and the stage that it was at.
  std::string whyRestarted = {};
  Stage formerStage = Stage::Read;
};

/// Fills in the options that are not given from those of a lowered model. Where a given one needs a pass that
/// is over, it puts the model back to its source. The passes up to `over` are over, done or not.
Resumption resume(Model& model, Options& options, Stage over, Warnings& warnings);

} // namespace quboc
