#pragma once

#include "quboc/options.h"
#include "support/number.h"

namespace quboc {

/// What `--penalty` says.
struct PenaltyMode {
  enum Kind : std::uint8_t { Proved, Boundary, Textbook, Tuned, Given } kind = Proved;
  /// For `Given`, in the objective's units.
  Number weight = 0;
};

/// Fails with bad usage when the option is neither a mode nor a positive number.
PenaltyMode penaltyMode(const Options& options);

/// Empties the option if it only spells out the default.
void dropDefaultPenalty(Options& options);

} // namespace quboc
