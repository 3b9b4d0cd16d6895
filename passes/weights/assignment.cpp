// The assignment rule. On a square grid with one-hot rows and columns, no other constraint and no negative
// term, removing a surplus one never raises the energy, and filling an empty row and column lowers the
// penalty by 2. So a weight above half the most that one entry can add to a partial assignment is enough.

#include "algebra/coupling_rows.h"
#include "passes/weights/rules.h"

namespace quboc {
namespace {

using Cell = Grids::Cell;

/// The most that a cell can add to a partial assignment, in which each line has one cell on at most.
struct CellCost {
  /// By whether the couplings are grouped by the other cell's column or by its row.
  std::array<Number, 2> most;
  bool hasNegativeTerm = false, hasCoupling = false;

  void addInFull(const Number& coefficient) {
    if (coefficient.sign() < 0)
      hasNegativeTerm = true;
    else
      for (Number& sum : most) sum += coefficient;
  }
};

/// Only the greatest coupling into each line counts. `greatest` is all zeros, before and after.
void addCouplings(Terms row, const Grids& grids, std::span<std::uint32_t> greatest, CellCost& cost) {
  const Cell own = grids.cells[row[0].monomial.first()];
  const Cell* const cells = grids.cells.data();
  for (const auto& [pair, coefficient] : row) {
    const Cell& other = cells[pair.second()];
    // Values of 32 bits have sums that cannot overflow.
    const auto value = static_cast<std::uint32_t>(coefficient.small());
    if (other.grid != own.grid || !coefficient.isSmall() || value != coefficient.small()) [[unlikely]]
      cost.addInFull(coefficient);
    else if (own.lines[0] != other.lines[0] && own.lines[1] != other.lines[1])
      for (const std::uint32_t line : other.lines) greatest[line] = std::max(greatest[line], value);
  }
  const std::size_t side = greatest.size() / 2;
  std::array<std::int64_t, 2> sums{};
  const auto take = [&](std::size_t line) { sums[line < side ? 0 : 1] += std::exchange(greatest[line], 0); };
  if (row.size() >= side)
    for (std::size_t line = 0; line < greatest.size(); ++line) take(line);
  else
    for (const Term& term : row)
      if (const Cell& other = cells[term.monomial.second()]; other.grid == own.grid)
        std::ranges::for_each(other.lines, take);
  cost.most = {cost.most[0] + sums[0], cost.most[1] + sums[1]};
  cost.hasCoupling = true;
}

std::vector<CellCost> cellCosts(const Energy& objective, const Grids& grids, int threads) {
  std::vector<CellCost> costs(grids.cells.size());
  for (const Terms terms : {objective.linear(), objective.higher()})
    for (const Term& term : terms)
      for (const Var var : term.monomial.vars()) costs[var].addInFull(term.coefficient);
  std::vector<std::vector<std::uint32_t>> tables(threads);
  objective.fullRows(threads).forEachRow([&](Terms row, int worker) {
    const Var var = row[0].monomial.first();
    if (grids.cells[var].grid == Grids::none) return;
    tables[worker].resize(grids.lines[grids.cells[var].grid].size());
    addCouplings(row, grids, tables[worker], costs[var]);
  });
  return costs;
}

} // namespace

std::vector<Assignment> findAssignments(const Model& model, PassContext& context) {
  const Grids& grids = context.analyses.grids(model);
  if (grids.lines.empty()) return {};
  std::vector<Assignment> assignments;
  for (const std::vector<std::uint32_t>& lines : grids.lines)
    assignments.push_back({lines, 0, std::vector<std::vector<Literal>>(lines.size())});
  const std::vector<CellCost> costs = cellCosts(model.problem.objective, grids, context.threads);
  for (Var var = 0; var < costs.size(); ++var) {
    const Cell& cell = grids.cells[var];
    if (cell.grid == Grids::none) continue;
    Assignment& assignment = assignments[cell.grid];
    const std::size_t direction = costs[var].most[0] <= costs[var].most[1] ? 0 : 1;
    assignment.bound = std::max(assignment.bound, costs[var].most[direction] / 2);
    if (costs[var].hasCoupling) assignment.cells[cell.lines[direction]].push_back({var, false});
    if (costs[var].hasNegativeTerm) assignment.lines.clear();
  }
  std::erase_if(assignments, [](const Assignment& assignment) { return assignment.lines.empty(); });
  return assignments;
}

} // namespace quboc
