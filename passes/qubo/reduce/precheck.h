#pragma once

#include "ir/energy.h"

namespace quboc {

struct ReductionPrecheck {
  /// Whether the coefficients suit a `QuboGraph`.
  bool fits = false;
  /// False only when no rule can apply to a variable that has a coupling.
  bool rulesMayApply = false;
  /// Whether complementing every variable leaves the energy as it is.
  bool symmetric = false;
  /// The values of the variables that have no coupling, where their own terms settle them.
  std::vector<Literal> loners = {};
};

/// Reads only the couplings' statistics, which costs far less than building the graph.
ReductionPrecheck precheckReductions(const Energy& energy, std::size_t size, bool strict, int threads);

} // namespace quboc
