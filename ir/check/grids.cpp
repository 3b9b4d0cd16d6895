// The assignment certificates name the rows and columns of grids. No term on a cell may be negative. Then
// turning a surplus one off cannot raise the energy, and leads to a partial assignment. There, filling an
// empty row saves its weight, in a square grid that of a column too, and costs at most the cell's cost.
//
// So every state leads, with no rise in f plus the grids' penalties, to one where all lines hold. If other
// rows hold cells, that may break them. But f is at least `gridLower` there, so what the weights have beyond
// those bounds lifts the first state above a feasible point.

#include "ir/check/claims.h"

#include "ir/algebra/coupling_rows.h"
#include <map>

namespace quboc {
namespace {

constexpr std::uint32_t noLine = UINT32_MAX;

struct ClaimedGrid {
  /// The positions of its rows among the constraints, and those of its columns.
  std::array<std::vector<std::uint32_t>, 2> lines;
  /// Whether the columns are one-hot, rather than at most one.
  bool isSquare = false, hasHoles = false, hasSideRows = false;
};
using ClaimedGrids = std::map<std::uint32_t, ClaimedGrid>;

struct Cell {
  /// Counted from 1.
  std::uint32_t grid = 0;
  /// Its row and its column in the grid.
  std::array<std::uint32_t, 2> lines{noLine, noLine};
  /// A listed cell counts only its greatest coupling into each line of this direction.
  bool isListed = false;
  std::uint8_t direction = 0;

  [[nodiscard]] bool excludes(const Cell& other) const {
    return lines[0] == other.lines[0] || (lines[1] == other.lines[1] && lines[1] != noLine);
  }
};

/// Makes sure that no two rows overlap, nor two columns, and that each row meets a column in one cell at
/// most.
void placeCells(const Claims& claims, std::uint32_t number, ClaimedGrid& grid, std::span<Cell> cells) {
  const auto& [rows, columns] = grid.lines;
  grid.isSquare = !columns.empty() && claims.isOneHot(columns[0]);
  std::array shortest{rows.size(), rows.size()};
  for (const std::uint32_t direction : {0, 1}) {
    for (std::uint32_t line = 0; line < grid.lines[direction].size(); ++line) {
      const std::uint32_t row = grid.lines[direction][line];
      shortest[direction] = std::min(shortest[direction], claims.terms(row).size());
      claims.require(claims.isCount(row, direction == 0 || grid.isSquare ? 1 : 0), row, "it is not one-hot");
      std::vector<bool> met(direction == 0 ? 0 : rows.size());
      for (const Term& term : claims.terms(row)) {
        Cell& cell = cells[term.monomial.first()];
        claims.require(direction == 0 ? cell.grid == 0
                                      : cell.grid == number && cell.lines[1] == noLine && !met[cell.lines[0]],
                       row, "its lines do not form a grid");
        cell.grid = number;
        cell.lines[direction] = line;
        if (direction == 1) met[cell.lines[0]] = true;
      }
    }
  }
  if (!grid.isSquare) return;
  // Where an empty row and column have no cell, some cell that is on then has a partner in each.
  claims.require(columns.size() == rows.size() && shortest[0] + shortest[1] >= rows.size(), columns[0],
                 "its grid is not square");
  grid.hasHoles = shortest[0] < rows.size();
  for (const std::uint32_t row : rows)
    for (const Term& term : claims.terms(row))
      claims.require(cells[term.monomial.first()].lines[1] != noLine, row, "its grid is not square");
}

void listCells(const Claims& claims, std::uint32_t number, const ClaimedGrid& grid, std::span<Cell> cells) {
  for (const std::uint8_t direction : {0, 1}) {
    for (const std::uint32_t row : grid.lines[direction]) {
      for (const Literal& literal : claims.proof.literalsOf(claims.proof.certificates[row])) {
        Cell& cell = cells[literal.var];
        claims.require(cell.grid == number && (direction == 0 || grid.isSquare), row,
                       "it lists a cell of another grid");
        cell.isListed = true;
        cell.direction = direction;
      }
    }
  }
}

/// For each row of a factor, the sum and the greatest of its entries off the diagonal.
std::vector<std::array<Number, 2>> sumAndGreatest(const SparseMatrix& factor) {
  std::vector<std::array<Number, 2>> rows(factor.size());
  for (const auto& [place, value] : factor.entries()) {
    if (place.first() == place.second()) continue;
    auto& [sum, greatest] = rows[place.first()];
    sum += value;
    if (value > greatest) greatest = value;
  }
  return rows;
}

/// Charges the couplings from their factors, if they are one product with no negative number, and each row
/// and each column of its array lies in a line. Then no other cell of those is on beside a cell, and one at
/// most in any other.
bool chargeFactors(const Energy& objective, std::span<const Cell> cells, std::span<Number> costs) {
  const Blocks& blocks = objective.blocks();
  if (!objective.listed().quadratic().empty() || !blocks.squares.empty() || blocks.products.size() != 1)
    return false;
  const MatrixProduct& product = blocks.products[0];
  const SparseMatrix &left = product.symmetricPairs()[0].left, &right = product.symmetricPairs()[0].right;
  const std::span<const Var> vars = product.cells();
  const std::size_t width = right.size();
  if (product.symmetricPairs().size() != 1 || width < 2 || product.couplingFactor().sign() < 0 ||
      termwiseRange(left.entries()).low < 0 || termwiseRange(right.entries()).low < 0 ||
      std::ranges::count(vars, MatrixProduct::noVariable) > 0)
    return false;
  const int alongRows = cells[vars[0]].lines[0] == cells[vars[1]].lines[0] ? 0 : 1;
  for (std::size_t at = 0; at < vars.size(); ++at)
    if (const Cell& cell = cells[vars[at]];
        cell.grid != cells[vars[0]].grid || cell.lines[1] == noLine ||
        cell.lines[alongRows] != cells[vars[at - at % width]].lines[alongRows] ||
        cell.lines[1 - alongRows] != cells[vars[at % width]].lines[1 - alongRows])
      return false;
  const auto rows = sumAndGreatest(left), columns = sumAndGreatest(right);
  for (std::size_t at = 0; at < vars.size(); ++at) {
    const Cell& cell = cells[vars[at]];
    costs[vars[at]] += product.couplingFactor() *
                       rows[at / width][int{cell.isListed && cell.direction != alongRows}] *
                       columns[at % width][int{cell.isListed && cell.direction == alongRows}];
  }
  return true;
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
  if (chargeFactors(objective, cells, costs)) return costs;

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
      } else if (!cell.excludes(other)) {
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

/// What filling the row can cost. Outside a square grid, the other rows fill one column each at most. In one
/// with holes, it can take two cells.
Number fillingCost(const Claims& claims, std::uint32_t row, const ClaimedGrid& grid,
                   std::span<const Cell> cells, std::span<const Number> costs) {
  std::vector<Number> sorted;
  Number withoutColumn = Number::infinity();
  for (const Term& term : claims.terms(row)) {
    sorted.push_back(costs[term.monomial.first()]);
    if (cells[term.monomial.first()].lines[1] == noLine)
      withoutColumn = std::min(withoutColumn, sorted.back());
  }
  std::sort(sorted.begin(), sorted.end());
  if (grid.isSquare) return sorted.back() * (grid.hasHoles ? 2 : 1);
  const std::size_t rows = grid.lines[0].size();
  return sorted.size() < rows ? withoutColumn : std::min(withoutColumn, sorted[rows - 1]);
}

/// Where the grids hold, a cell that is on has one partner on in each other row, or column, of its grid. This
/// gives it half of its least coupling into each, besides its linear term.
std::vector<std::array<Number, 2>> leastCosts(const Claims& claims, const ClaimedGrids& grids,
                                              std::span<const Cell> cells) {
  std::vector<std::array<Number, 2>> costs(cells.size());
  for (const Term& term : claims.problem.objective.linear())
    costs[term.monomial.first()].fill(term.coefficient);
  std::vector<Number> couplingTo(cells.size());
  claims.problem.objective.fullRows(1).forEachRow([&](Terms couplings, int /*worker*/) {
    const Var var = couplings[0].monomial.first();
    if (cells[var].grid == 0) return;
    const ClaimedGrid& grid = grids.at(cells[var].grid);
    for (const Term& term : couplings) couplingTo[term.monomial.second()] = term.coefficient;
    for (int direction = 0; direction <= int{grid.isSquare}; ++direction) {
      for (const std::uint32_t line : grid.lines[direction]) {
        Number least = Number::infinity();
        for (const Term& term : claims.terms(line))
          if (!cells[var].excludes(cells[term.monomial.first()]))
            if ((least = std::min(least, couplingTo[term.monomial.first()])).isZero()) break;
        if (least.isFinite()) costs[var][direction] += least / 2;
      }
    }
    for (const Term& term : couplings) couplingTo[term.monomial.second()] = 0;
  });
  return costs;
}

void checkGridLower(const Claims& claims, const ClaimedGrids& grids, std::span<const Cell> cells,
                    const Number& claimed) {
  const std::vector<std::array<Number, 2>> costs = leastCosts(claims, grids, cells);
  Number bound = claims.problem.objective.constant() + claims.problem.objective.termwiseRange().low;
  for (const auto& [number, grid] : grids) {
    Number best;
    for (int sides = 0; sides < (grid.isSquare ? 4 : 1); ++sides) {
      Number sum;
      for (const std::uint32_t line : grid.lines[sides / 2]) {
        Number least = Number::infinity();
        for (const Term& term : claims.terms(line))
          least = std::min(least, costs[term.monomial.first()][sides % 2]);
        sum += least;
      }
      best = std::max(best, sum);
    }
    bound += best;
  }
  if (bound < claimed) fault("the objective can be below the gap's bound over the grids");
}

void findSideRows(const Claims& claims, ClaimedGrids& grids, std::span<const Cell> cells) {
  for (std::size_t row = 0; row < claims.rows.size(); ++row) {
    for (const Term& term : claims.proof.certificates[row].grid == 0 ? claims.terms(row) : Terms()) {
      for (const Var var : term.monomial.vars()) {
        if (cells[var].grid == 0) continue;
        claims.require(claims.proof.gap && claims.proof.gap->gridLower, row,
                       "it holds a cell of a grid, and is no line of it");
        grids[cells[var].grid].hasSideRows = true;
      }
    }
  }
  for (std::size_t family = 0; family < claims.pairs.size(); ++family)
    for (const auto [a, b] : claims.pairs[family].ends)
      claims.requireOfPairs(cells[a].grid == 0 && cells[b].grid == 0, family, "it holds a cell of a grid");
}

} // namespace

void checkGrids(const Claims& claims) {
  const LargeVector<Certificate>& certificates = claims.proof.certificates;
  const std::optional<Gap>& gap = claims.proof.gap;
  ClaimedGrids grids;
  for (std::uint32_t row = 0; row < certificates.size(); ++row)
    if (certificates[row].grid != 0)
      grids[certificates[row].grid].lines[certificates[row].isColumn ? 1 : 0].push_back(row);
  if (grids.empty() && !(gap && gap->gridLower)) return;
  std::vector<Cell> cells(claims.problem.variables.size());
  std::size_t longestSide = 0;
  for (auto& [number, grid] : grids) {
    placeCells(claims, number, grid, cells);
    listCells(claims, number, grid, cells);
    longestSide = std::max(longestSide, grid.lines[0].size());
  }
  findSideRows(claims, grids, cells);
  const std::vector<Number> costs = cellCosts(claims, cells, longestSide);
  if (gap && gap->gridLower) checkGridLower(claims, grids, cells, *gap->gridLower);
  for (const auto& [number, grid] : grids) {
    const Number beyond = grid.hasSideRows ? std::max(gap->upper - *gap->gridLower, Number(0)) : 0;
    Number most;
    for (const std::uint32_t row : grid.lines[0]) {
      const Number cost = fillingCost(claims, row, grid, cells, costs);
      claims.require(grid.isSquare || (cost.isFinite() && certificates[row].bound >= cost + beyond), row,
                     "filling it can cost more than its bound");
      most = std::max(most, cost);
    }
    // The argument trades one line against another, so the greatest cost counts for these. In a square grid,
    // no line fails alone.
    for (const std::uint32_t row : grid.isSquare ? grid.lines[0] : std::span<const std::uint32_t>())
      claims.require(certificates[row].bound * 2 >= most + beyond, row,
                     "a cell can cost more than twice its bound");
    for (const std::uint32_t row : grid.lines[1])
      claims.require(certificates[row].bound * (grid.isSquare ? 2 : 1) >= most + beyond, row,
                     "a cell can cost more than its bound allows");
  }
}

} // namespace quboc
