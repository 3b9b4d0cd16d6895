#pragma once

#include "ir/problem.h"

namespace quboc {

/// A sum that is zero wherever the one-hot rows hold. With it, the objective's couplings from each variable
/// into each such row average about zero, and so do the linear terms of each row.
struct Centring {
  /// Its coefficients are whole, for the objective times `unit`.
  Polynomial shift;
  Number unit = 1;
  /// How much a bit typically adds to the centred objective at a feasible point, in the objective's own
  /// units.
  double typicalField = 0;
};

Centring centre(const Problem& problem, const std::vector<bool>& isOneHot);

} // namespace quboc
