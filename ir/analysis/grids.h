#pragma once

#include "ir/problem.h"

namespace quboc {

/// Bits, its cells, in one-hot rows that do not overlap, and in columns that cross those. In a square grid
/// the columns are one-hot too, and the feasible points are the permutations. In any other, a column allows
/// at most one, and a cell may have no column.
struct Grid {
  /// The positions of its lines among the constraints: the rows first, and then the columns.
  std::vector<std::uint32_t> lines;
  std::size_t rowCount = 0;
  bool isSquare = false;
  /// Whether a square grid lacks cells. Any row and any column together still have as many as it has rows.
  bool hasHoles = false;
  /// Whether a constraint that is no line holds a cell.
  bool hasSideRows = false;
};

struct Grids {
  static constexpr std::uint32_t none = UINT32_MAX;

  /// A variable's place in a grid.
  struct Cell {
    std::uint32_t grid = none;
    /// Its row and its column, as positions in the grid's `lines`.
    std::array<std::uint32_t, 2> lines{none, none};

    [[nodiscard]] bool sharesLineWith(const Cell& other) const {
      return lines[0] == other.lines[0] || (lines[1] == other.lines[1] && lines[1] != none);
    }
  };

  /// By variable. Empty when there is no grid.
  std::vector<Cell> cells;
  /// The one-hot rows that no column crosses are together one grid.
  std::vector<Grid> all;
};

Grids findGrids(const Problem& problem, const std::vector<bool>& isOneHot);

/// For each row of a scaled problem, whether it says that exactly one of its bits is on.
std::vector<bool> findOneHotRows(const Problem& problem);

} // namespace quboc
