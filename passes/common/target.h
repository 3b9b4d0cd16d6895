#pragma once

#include "quboc/options.h"

namespace quboc {

/// What the output can hold. The pipeline follows from it: a pass runs to remove what the target lacks.
struct Target {
  using Range = std::optional<std::pair<double, double>>;

  /// Such a target holds constraints too, so its pipeline ends with `presolve`.
  bool holdsIntegers = false;
  bool holdsHigherTerms = false;
  /// Whether it enforces one-hot and like groups of bits itself, as a QAOA mixer does.
  bool enforcesGroups = false;
  /// Whether it takes each connected component on its own.
  bool takesComponents = false;
  bool takesSpins = false;
  /// The fields and the couplings that a device can set.
  Range hRange = {}, jRange = {};

  static Target of(const Options& options) {
    return {.holdsIntegers = options.stopAfter == "presolve",
            .holdsHigherTerms = options.quadratize == Quadratization::None,
            .enforcesGroups = options.mixer == Mixer::Constraints,
            .takesComponents = options.splitComponents,
            .takesSpins = options.ising || options.hRange || options.jRange,
            .hRange = options.hRange,
            .jRange = options.jRange};
  }
};

} // namespace quboc
