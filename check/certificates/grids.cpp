// The assignment certificates name the rows and columns of square grids. No other row may hold a cell, and no
// term on a cell may be negative. Then turning a surplus one off cannot raise the energy, and leads to a
// partial assignment. There, filling an empty row and column saves twice the weight, and costs at most the
// cell's cost.

#include "check/certificates/claims.h"

#include <map>

namespace quboc {
namespace {

/// The positions of its rows among the constraints, and those of its columns.
using Grid = std::array<std::vector<std::uint32_t>, 2>;

struct Cell {
  /// Counted from 1.
  std::uint32_t grid = 0;
  /// Its row and its column in the grid.
  std::array<std::uint32_t, 2> lines{UINT32_MAX, UINT32_MAX};
  /// A listed cell has its greatest coupling into line k of this direction at `first + k x stride` in the
  /// table. Another has the stride 0, and all its couplings count.
  std::uint32_t direction = 0, stride = 0;
  std::size_t first = 0;
};

/// Makes sure that the lines are one-hot, and that each row meets each column in one cell.
void placeCells(const Claims& claims, std::uint32_t number, const Grid& grid, std::span<Cell> cells) {
  const std::size_t side = grid[0].size();
  for (const std::uint32_t direction : {0, 1}) {
    for (std::uint32_t line = 0; line < grid[direction].size(); ++line) {
      const std::uint32_t row = grid[direction][line];
      const auto [low, high] = claims.boundsOf(row);
      claims.require(grid[1].size() == side && claims.terms(row).size() == side, row,
                     "its grid is not square");
      claims.require(low == high && low.abs() == 1 && claims.rows[row].form != Form::Direct, row,
                     "it is not one-hot");
      std::vector<bool> met(side);
      for (const auto& [monomial, coefficient] : claims.terms(row)) {
        claims.require(monomial.isLinear() && coefficient == low, row, "it is not one-hot");
        Cell& cell = cells[monomial.first()];
        claims.require(direction == 0
                           ? cell.grid == 0
                           : cell.grid == number && cell.lines[1] == UINT32_MAX && !met[cell.lines[0]],
                       row, "its lines do not form a grid");
        cell.grid = number;
        cell.lines[direction] = line;
        met[cell.lines[0]] = true;
      }
    }
  }
}

/// Gives the listed cells their places in the table, from `start` on. Returns how many entries they take.
std::size_t listCells(const Claims& claims, std::uint32_t number, const Grid& grid, std::span<Cell> cells,
                      std::size_t start) {
  const std::size_t side = grid[0].size();
  std::size_t entries = 0;
  for (const std::uint32_t direction : {0, 1}) {
    for (const std::uint32_t row : grid[direction]) {
      for (const Literal& literal : claims.proof.literalsOf(claims.proof.certificates[row])) {
        Cell& cell = cells[literal.var];
        claims.require(cell.grid == number, row, "it lists a cell of another grid");
        cell.direction = direction;
        cell.stride = static_cast<std::uint32_t>(side * side);
        cell.first = start + cell.lines[0] * side + cell.lines[1];
        entries = side * side * side;
      }
    }
  }
  return entries;
}

/// The most that each cell can add to a partial assignment, in which a line has one cell on at most.
[[gnu::noinline]] std::vector<Number> cellCosts(const Problem& problem, std::span<const Cell> cells,
                                                std::size_t tableSize) {
  std::vector<Number> costs(cells.size());
  LargeVector<std::uint32_t> table(tableSize);
  const auto charge = [&, greatest = table.data()](Var var, const Cell& cell, const Cell& other,
                                                   std::uint32_t size) {
    if (cell.stride == 0) {
      costs[var] += std::int64_t{size};
      return;
    }
    std::uint32_t& entry = greatest[cell.first + std::size_t{other.lines[cell.direction]} * cell.stride];
    entry = std::max(entry, size);
  };
  for (const auto& [monomial, coefficient] : problem.objective.terms) {
    prefetchBeyond(&monomial);
    if (monomial.isQuadratic() && coefficient.isSmall() &&
        std::in_range<std::uint32_t>(coefficient.small())) {
      const Cell &a = cells[monomial.first()], &b = cells[monomial.second()];
      if (a.grid == b.grid) {
        if (a.lines[0] == b.lines[0] || a.lines[1] == b.lines[1]) continue;
        charge(monomial.first(), a, b, static_cast<std::uint32_t>(coefficient.small()));
        charge(monomial.second(), b, a, static_cast<std::uint32_t>(coefficient.small()));
        continue;
      }
    }
    for (const Var var : monomial.vars()) {
      if (cells[var].grid != 0 && coefficient.sign() < 0)
        fault("the cell {} has a negative term", quoteForMessage(problem.variables[var].name));
      costs[var] += coefficient;
    }
  }
  for (Var var = 0; var < cells.size(); ++var) {
    const Cell& cell = cells[var];
    for (std::size_t line = 0; line * line < cell.stride; ++line)
      costs[var] += std::int64_t{table[cell.first + line * cell.stride]};
  }
  return costs;
}

} // namespace

void checkGrids(const Claims& claims) {
  const LargeVector<Certificate>& certificates = claims.proof.certificates;
  std::map<std::uint32_t, Grid> grids;
  for (std::uint32_t row = 0; row < certificates.size(); ++row)
    if (certificates[row].grid != 0)
      grids[certificates[row].grid][certificates[row].isColumn ? 1 : 0].push_back(row);
  if (grids.empty()) return;

  std::vector<Cell> cells(claims.problem.variables.size());
  std::size_t tableSize = 0;
  for (const auto& [number, grid] : grids) placeCells(claims, number, grid, cells);
  for (const auto& [number, grid] : grids) tableSize += listCells(claims, number, grid, cells, tableSize);
  if (tableSize > (std::size_t{1} << 24) + 8 * claims.problem.objective.terms.size())
    fault("the grids are too large to list their cells");
  for (std::size_t row = 0; row < certificates.size(); ++row)
    for (const Term& term : certificates[row].grid == 0 ? claims.terms(row) : Terms())
      for (const Var var : term.monomial.vars())
        claims.require(cells[var].grid == 0, row, "it holds a cell of a grid, and is no line of it");

  // The argument trades one line against another, so the greatest cost counts for all of them.
  const std::vector<Number> costs = cellCosts(claims.problem, cells, tableSize);
  for (const auto& [number, grid] : grids) {
    Number most;
    for (const std::uint32_t row : grid[0])
      for (const Term& term : claims.terms(row)) most = std::max(most, costs[term.monomial.first()]);
    for (const std::vector<std::uint32_t>& lines : grid)
      for (const std::uint32_t row : lines)
        claims.require(certificates[row].bound * 2 >= most, row, "a cell can cost more than twice its bound");
  }
}

} // namespace quboc
