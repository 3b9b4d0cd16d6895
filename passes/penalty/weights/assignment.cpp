// The assignment rule. On a grid with no negative term, removing a surplus one never raises the energy, and
// leads to a partial assignment. There, filling an empty row saves one weight, and in a square grid two. So
// the bound is the most that the cheapest free cell of a row can add, or half of that. Where a square grid
// lacks that cell, one cell goes off and two go on instead.

#include "ir/algebra/coupling_rows.h"
#include "passes/penalty/weights/cell_costs.h"
#include "passes/penalty/weights/rules.h"

namespace quboc {
namespace {

/// Past this, bounding the objective over a grid with side rows would take seconds.
constexpr std::size_t sideRowTerms = 20'000'000;

using Cell = Grids::Cell;

/// Only the greatest coupling into each line counts. `greatest` is all zeros, before and after.
void addCouplings(Terms row, const Grids& grids, std::span<std::uint32_t> greatest, CellCost& cost) {
  const Cell own = grids.cells[row[0].monomial.first()];
  const Cell* const cells = grids.cells.data();
  // The last slot takes what has no column.
  const auto slotOf = [last = greatest.size() - 1](std::size_t line) { return std::min(line, last); };
  for (const auto& [pair, coefficient] : row) {
    const Cell& other = cells[pair.second()];
    // Values of 32 bits have sums that cannot overflow.
    const auto value = static_cast<std::uint32_t>(coefficient.small());
    if (other.grid != own.grid || !coefficient.isSmall() || value != coefficient.small()) [[unlikely]]
      cost.addInFull(coefficient);
    else if (!own.sharesLineWith(other))
      for (const std::uint32_t line : other.lines)
        greatest[slotOf(line)] = std::max(greatest[slotOf(line)], value);
  }
  const std::size_t side = grids.all[own.grid].rowCount;
  std::array<std::int64_t, 2> sums{};
  const auto take = [&](std::size_t line) {
    sums[line < side ? 0 : 1] += std::exchange(greatest[slotOf(line)], 0);
  };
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
  if (addCostsOfFactors(objective, grids, costs)) return costs;
  std::vector<std::vector<std::uint32_t>> tables(threads);
  objective.fullRows(threads).forEachRow([&](Terms row, int worker) {
    const Var var = row[0].monomial.first();
    if (grids.cells[var].grid == Grids::none) return;
    tables[worker].resize(grids.all[grids.cells[var].grid].lines.size() + 1);
    addCouplings(row, grids, tables[worker], costs[var]);
  });
  return costs;
}

/// The other rows fill one column each at most, so one of that many more is free.
Number fillingCost(Terms row, const Grids& grids, std::span<const CellCost> costs) {
  Number best = Number::infinity();
  std::vector<Number> inColumns;
  for (const Term& term : row) {
    const Var var = term.monomial.first();
    if (grids.cells[var].lines[1] == Grids::none)
      best = std::min(best, costs[var].most[0]);
    else
      inColumns.push_back(costs[var].most[0]);
  }
  const std::size_t rows = grids.all[grids.cells[row[0].monomial.first()].grid].rowCount;
  std::sort(inColumns.begin(), inColumns.end());
  return inColumns.size() < rows ? best : std::min(best, inColumns[rows - 1]);
}

std::optional<Assignment> assignmentOn(const Grid& grid, const Constraints& constraints, const Grids& grids,
                                       std::span<const CellCost> costs) {
  Assignment assignment{&grid, {}, std::vector<std::vector<Literal>>(grid.lines.size())};
  Number most;
  for (const std::uint32_t line : std::span(grid.lines).first(grid.rowCount)) {
    const Terms terms = constraints.terms(constraints.rows[line]);
    for (const Term& term : terms) {
      const Var var = term.monomial.first();
      if (costs[var].hasNegativeTerm) return {};
      const std::size_t direction = !grid.isSquare || costs[var].most[0] <= costs[var].most[1] ? 0 : 1;
      if (grid.isSquare) most = std::max(most, costs[var].most[direction] / (grid.hasHoles ? 1 : 2));
      if (costs[var].hasCoupling) assignment.cells[grids.cells[var].lines[direction]].push_back({var, false});
    }
    if (!grid.isSquare)
      most = std::max(most, assignment.bounds.emplace_back(fillingCost(terms, grids, costs)));
  }
  if (!most.isFinite()) return {};
  assignment.bounds.resize(grid.lines.size(), most);
  return assignment;
}

/// Beside the other rules, the columnless ones are only worth a look at every coupling on smaller models.
bool mayPay(const Grid& grid, const Problem& problem) {
  const bool hasCouplings =
      !problem.objective.blocks().empty() || !isLinear(problem.objective.listed().terms);
  if (grid.hasSideRows) return hasCouplings && problem.mostTerms() <= sideRowTerms;
  return grid.lines.size() > grid.rowCount || (hasCouplings && problem.mostTerms() <= gapSearchTerms);
}

/// For each cell, half of the least that it is coupled to the cells that are on in the other lines of each
/// direction. The other half goes to those cells.
std::vector<std::array<Number, 2>> leastCouplings(const Problem& problem, const Grids& grids) {
  std::vector<std::array<Number, 2>> sums(grids.cells.size());
  const auto termsOf = [&](std::uint32_t line) {
    return problem.constraints.terms(problem.constraints.rows[line]);
  };
  std::vector<Number> least;
  std::vector<std::size_t> missing;
  problem.objective.fullRows(1).forEachRow([&](Terms couplings, int /*worker*/) {
    const Var var = couplings[0].monomial.first();
    const Cell own = grids.cells[var];
    if (own.grid == Grids::none) return;
    const Grid& grid = grids.all[own.grid];
    least.assign(grid.lines.size(), Number::infinity());
    missing.clear();
    for (const std::uint32_t line : grid.lines) missing.push_back(termsOf(line).size());
    const auto account = [&](Var other, const Number& coupling) {
      for (const std::uint32_t line : grids.cells[other].lines) {
        if (line == Grids::none) continue;
        --missing[line];
        least[line] = std::min(least[line], coupling);
      }
    };
    // The cells of its own lines are off where it is on.
    for (const std::uint32_t line : own.lines)
      for (const Term& term : line == Grids::none ? Terms() : termsOf(grid.lines[line]))
        if (term.monomial.first() != var) account(term.monomial.first(), Number::infinity());
    for (const auto& [pair, coefficient] : couplings)
      if (const Cell& other = grids.cells[pair.second()];
          other.grid == own.grid && !own.sharesLineWith(other))
        account(pair.second(), coefficient);
    for (std::size_t line = 0; line < (grid.isSquare ? grid.lines.size() : grid.rowCount); ++line)
      if (missing[line] == 0 && least[line].isFinite())
        sums[var][line < grid.rowCount ? 0 : 1] += least[line] / 2;
  });
  return sums;
}

} // namespace

std::vector<Assignment> findAssignments(const ir::Qubo& model, PassContext& context) {
  const Problem& problem = model.problem;
  const Grids& grids = context.analyses.grids(model);
  std::vector<CellCost> costs;
  std::vector<Assignment> assignments;
  for (const Grid& grid : grids.all) {
    if (!mayPay(grid, problem)) continue;
    if (costs.empty()) costs = cellCosts(problem.objective, grids, context.threads);
    if (std::optional<Assignment> assignment = assignmentOn(grid, problem.constraints, grids, costs))
      assignments.push_back(std::move(*assignment));
  }
  return assignments;
}

Number boundOverGrids(const Problem& problem, const Grids& grids, std::span<const Assignment> held) {
  std::vector<std::array<Number, 2>> costs = leastCouplings(problem, grids);
  for (const Term& term : problem.objective.linear())
    for (Number& cost : costs[term.monomial.first()]) cost += term.coefficient;
  // No cell of theirs has a negative term.
  Number bound = problem.objective.constant() + problem.objective.termwiseRange().low;
  for (const Assignment& assignment : held) {
    const Grid& grid = *assignment.grid;
    // By the direction of the lines that are summed, and that of the couplings.
    std::array<Number, 4> sums;
    for (std::size_t line = 0; line < (grid.isSquare ? grid.lines.size() : grid.rowCount); ++line) {
      for (const std::size_t direction : {0, 1}) {
        Number least = Number::infinity();
        for (const Term& term : problem.constraints.terms(problem.constraints.rows[grid.lines[line]]))
          least = std::min(least, costs[term.monomial.first()][direction]);
        sums[(line < grid.rowCount ? 0 : 2) + direction] += least;
      }
    }
    bound += std::ranges::max(sums);
  }
  return bound;
}

} // namespace quboc
