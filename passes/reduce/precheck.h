#pragma once

#include "ir/energy.h"

namespace quboc {

struct ReductionPrecheck {
  /// Whether the coefficients suit a `QuboGraph`.
  bool fits = false;
  /// False only when no rule can apply.
  bool rulesMayApply = false;
  /// Whether complementing every variable leaves the energy as it is.
  bool symmetric = false;
};

/// Looks at each term once, which costs far less than building the graph.
ReductionPrecheck precheckReductions(const Energy& energy, std::size_t size, bool strict, int threads);

} // namespace quboc
