#pragma once

#include "ir/analysis/grids.h"

namespace quboc {

/// The most that a cell can add to a partial assignment, in which each line has one cell on at most.
struct CellCost {
  /// By whether the couplings are grouped by the other cell's row or, in a square grid, by its column.
  std::array<Number, 2> most;
  bool hasNegativeTerm = false, hasCoupling = false;

  void addInFull(const Number& coefficient) {
    if (coefficient.sign() < 0)
      hasNegativeTerm = true;
    else
      for (Number& sum : most) sum += coefficient;
  }
};

/// Adds what the couplings cost, without a look at each. False, with nothing added, unless they are one
/// product over a grid.
bool addCostsOfFactors(const Energy& objective, const Grids& grids, std::span<CellCost> costs);

} // namespace quboc
