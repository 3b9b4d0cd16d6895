// The cell costs of the assignment rule, from the two factors of a tour or a quadratic assignment. Where the
// array's rows and columns are the lines of a grid, the greatest coupling of the cell (i, k) into the row j
// is left[i, j] times the greatest right[k, l] with l != k.

#include "passes/penalty/weights/cell_costs.h"

namespace quboc {
namespace {

using Line = MatrixProduct::Line;

bool isNegative(const Line& line) { return line.whole().least < 0; }

/// The direction of the lines that the array's rows are, if its columns are the other ones.
std::optional<std::size_t> directionOfRows(const MatrixProduct& product, const Grids& grids) {
  const std::span<const Var> cells = product.cells();
  const std::size_t width = product.right().size();
  if (width < 2 || std::ranges::count(cells, MatrixProduct::noVariable) > 0) return {};
  const Grids::Cell& corner = grids.cells[cells[0]];
  const std::size_t direction = corner.lines[0] == grids.cells[cells[1]].lines[0] ? 0 : 1;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const Grids::Cell& own = grids.cells[cells[cell]];
    if (own.grid != corner.grid || own.lines[1] == Grids::none ||
        own.lines[direction] != grids.cells[cells[cell - cell % width]].lines[direction] ||
        own.lines[1 - direction] != grids.cells[cells[cell % width]].lines[1 - direction])
      return {};
  }
  return direction;
}

} // namespace

bool addCostsOfFactors(const Energy& objective, const Grids& grids, std::span<CellCost> costs) {
  const Blocks& blocks = objective.blocks();
  if (!objective.listed().quadratic().empty() || !blocks.squares.empty() || blocks.products.size() != 1)
    return false;
  const MatrixProduct& product = blocks.products[0];
  const Number& weight = product.couplingFactor();
  const std::optional<std::size_t> direction = directionOfRows(product, grids);
  if (!direction || product.symmetricPairs().size() != 1 || weight.sign() <= 0) return false;
  const MatrixProduct::Pair& pair = product.symmetricPairs()[0];
  // Row by row, a coupling past 32 bits counts in full, and the weights must not depend on the way.
  if (!weight.isSmall() || weight.toDouble() * product.widestEntry() > UINT32_MAX ||
      std::ranges::any_of(pair.leftLines, isNegative) || std::ranges::any_of(pair.rightLines, isNegative))
    return false;
  const Var* var = product.cells().data();
  for (const Line& row : pair.leftLines) {
    for (const Line& column : pair.rightLines) {
      CellCost& cost = costs[*var++];
      const SignedSums &across = row.offDiagonal, &along = column.offDiagonal;
      cost.most[*direction] += weight * static_cast<std::int64_t>(across.positive * along.greatest);
      cost.most[1 - *direction] += weight * static_cast<std::int64_t>(across.greatest * along.positive);
      cost.hasCoupling =
          row.whole().count * column.whole().count > (row.diagonal * column.diagonal != 0 ? 1U : 0U);
    }
  }
  return true;
}

} // namespace quboc
