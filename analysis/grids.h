#pragma once

#include "ir/model.h"

namespace quboc {

/// The square grids of bits whose columns and rows, their lines, are one-hot, and that no other constraint
/// touches. The feasible points of one are the permutations.
struct Grids {
  static constexpr std::uint32_t none = UINT32_MAX;

  /// A variable's place in a grid.
  struct Cell {
    std::uint32_t grid = none;
    /// Its column and its row, as positions in the grid's `lines`.
    std::array<std::uint32_t, 2> lines{};
  };

  /// By variable. Empty when there is no grid.
  std::vector<Cell> cells;
  /// For each grid, the positions of its lines among the constraints: the columns first, and then the rows.
  std::vector<std::vector<std::uint32_t>> lines;
};

Grids findGrids(const Problem& problem, const std::vector<bool>& isOneHot);

} // namespace quboc
