// The assignment certificates name the rows and columns of square grids. No other row may hold a cell, and no
// term on a cell may be negative. Then turning a surplus one off cannot raise the energy, and leads to a
// partial assignment. There, filling an empty row and column saves twice the weight, and costs at most the
// cell's cost.

#include "check/certificates/claims.h"

#include "algebra/coupling_rows.h"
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
  /// A listed cell counts only its greatest coupling into each line of this direction.
  bool isListed = false;
  std::uint8_t direction = 0;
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

void listCells(const Claims& claims, std::uint32_t number, const Grid& grid, std::span<Cell> cells) {
  for (const std::uint8_t direction : {0, 1}) {
    for (const std::uint32_t row : grid[direction]) {
      for (const Literal& literal : claims.proof.literalsOf(claims.proof.certificates[row])) {
        Cell& cell = cells[literal.var];
        claims.require(cell.grid == number, row, "it lists a cell of another grid");
        cell.isListed = true;
        cell.direction = direction;
      }
    }
  }
}

/// The most that each cell can add to a partial assignment, in which a line has one cell on at most.
std::vector<Number> cellCosts(const Claims& claims, std::span<const Cell> cells, std::size_t longestSide) {
  std::vector<Number> costs(cells.size());
  const auto charge = [&](Var var, const Number& coefficient) {
    if (cells[var].grid != 0 && coefficient.sign() < 0)
      fault("the cell {} has a negative term", quoteForMessage(claims.problem.variables[var].name));
    costs[var] += coefficient;
  };
  const Energy& objective = claims.problem.objective;
  for (const Terms terms : {objective.linear(), objective.higher()})
    for (const Term& term : terms)
      for (const Var var : term.monomial.vars()) charge(var, term.coefficient);

  // For each line, the last cell that had a coupling into it, and the greatest of those.
  using Greatest = std::pair<Var, std::uint32_t>;
  std::vector<std::vector<Greatest>> tables(claims.threads,
                                            std::vector<Greatest>(longestSide, {UINT32_MAX, 0}));
  objective.fullRows(claims.threads).forEachRow([&](Terms couplings, int worker) {
    const Var var = couplings[0].monomial.first();
    const Cell cell = cells[var];
    if (cell.grid == 0) return;
    Greatest* const table = tables[worker].data();
    std::int64_t sum = 0;
    for (const auto& [pair, coefficient] : couplings) {
      const Cell& other = cells[pair.second()];
      if (other.grid != cell.grid || !coefficient.isSmall() ||
          !std::in_range<std::uint32_t>(coefficient.small())) {
        charge(var, coefficient);
      } else if (other.lines[0] != cell.lines[0] && other.lines[1] != cell.lines[1]) {
        Greatest& entry = table[other.lines[cell.direction]];
        const std::uint32_t before = cell.isListed && entry.first == var ? entry.second : 0;
        entry = {var, std::max(before, static_cast<std::uint32_t>(coefficient.small()))};
        sum += entry.second - before;
      }
    }
    costs[var] += sum;
  });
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
  std::size_t longestSide = 0;
  for (const auto& [number, grid] : grids) {
    placeCells(claims, number, grid, cells);
    listCells(claims, number, grid, cells);
    longestSide = std::max(longestSide, grid[0].size());
  }
  for (std::size_t row = 0; row < certificates.size(); ++row)
    for (const Term& term : certificates[row].grid == 0 ? claims.terms(row) : Terms())
      for (const Var var : term.monomial.vars())
        claims.require(cells[var].grid == 0, row, "it holds a cell of a grid, and is no line of it");
  for (std::size_t family = 0; family < claims.pairs.size(); ++family)
    for (const auto [a, b] : claims.pairs[family].ends)
      claims.requireOfPairs(cells[a].grid == 0 && cells[b].grid == 0, family, "it holds a cell of a grid");

  // The argument trades one line against another, so the greatest cost counts for all of them.
  const std::vector<Number> costs = cellCosts(claims, cells, longestSide);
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
