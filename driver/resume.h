#pragma once

#include "passes/common/pass.h"

namespace quboc {

/// How a compilation goes on from the model that was read.
struct Resumption {
  /// The given options that are neither the default nor already in effect, and so must now do something.
  std::vector<const OptionSpec*> fresh;
  /// Whether passes that were done must run again, up to `formerStage`.
  bool isRewound = false;
  Stage formerStage = Stage::Read;
  /// Why the model was put back to its source, if its user should know.
  std::string whyRestarted = {};
};

/// Fills in the options that are not given from those of a lowered model. Where a given one needs a pass that
/// is over, it puts the model back to its source. The passes up to `over` are over, done or not. Unless it
/// `goesOn`, the file is only opened.
Resumption resume(Parts& parts, Options& options, Stage over, bool goesOn, Warnings& warnings);

} // namespace quboc
