#pragma once

#include "passes/compilation.h"

namespace quboc {

/// What a plain annealer makes of the QUBO, with no repair and no improvement.
struct Forecast {
  std::size_t reads = 0, sweeps = 0;
  double feasibleShare = 0;
  /// Of the feasible samples, relative to `best`.
  std::optional<double> meanGap = {};
  /// The best objective that a search of the model finds.
  std::optional<double> best = {};
  /// The family that most samples violate.
  std::string mostViolated = {};
  /// The options that did better, with their figures. Empty unless the share or the gap is poor.
  std::string advice = {};
};

/// Nothing for a part of a model, and for a QUBO that is empty, too large to try, or needs its mixer.
std::optional<Forecast> forecastSampling(const Compilation& compilation);

/// In a line or two.
std::string describe(const Forecast& forecast);

} // namespace quboc
