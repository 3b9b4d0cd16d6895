#include "ir/analysis/native_rows.h"

#include "ir/algebra/interval.h"
#include "ir/analysis/grids.h"

namespace quboc {
namespace {

/// Whether the row's terms are plain bits, of which exactly one is on.
std::vector<bool> oneHotRowsOverBits(const Problem& problem) {
  std::vector<bool> isOneHot = findOneHotRows(problem);
  for (std::size_t index = 0; index < isOneHot.size(); ++index)
    for (const Term& term : problem.constraints.terms(problem.constraints.rows[index]))
      isOneHot[index] = isOneHot[index] && problem.variables[term.monomial.first()].domain == Domain::Binary;
  return isOneHot;
}

OneHotGroups disjointRows(const Problem& problem, const std::vector<bool>& isOneHot) {
  const Constraints& constraints = problem.constraints;
  std::vector<std::uint32_t> order;
  for (std::uint32_t index = 0; index < isOneHot.size(); ++index)
    if (isOneHot[index]) order.push_back(index);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::uint32_t index) { return constraints.rows[index].size; });
  OneHotGroups groups;
  std::vector<bool> isTaken(problem.variables.size());
  for (const std::uint32_t index : order) {
    std::vector<Var> bits = variablesOf(constraints.terms(constraints.rows[index]));
    if (bits.size() < 2 || std::ranges::any_of(bits, [&](Var var) { return isTaken[var]; })) continue;
    for (const Var var : bits) isTaken[var] = true;
    groups.all.push_back({std::move(bits), {index}});
  }
  return groups;
}

OneHotGroups wholeSquares(const Problem& problem, const std::vector<bool>& isOneHot) {
  const Constraints& constraints = problem.constraints;
  const Grids grids = findGrids(problem, isOneHot);
  OneHotGroups groups{.arePermutations = true};
  for (const Grid& grid : grids.all) {
    const std::size_t side = grid.rowCount;
    const auto isFullLine = [&](std::uint32_t line) {
      return isOneHot[line] && constraints.rows[line].size == side;
    };
    if (!grid.isSquare || grid.hasHoles || grid.lines.size() != 2 * side ||
        !std::ranges::all_of(grid.lines, isFullLine))
      continue;
    // The lines go in the order of the constraints, which a renumbering of the bits does not change.
    std::array<std::vector<std::uint32_t>, 2> lines{
        std::vector(grid.lines.begin(), grid.lines.begin() + static_cast<std::ptrdiff_t>(side)),
        std::vector(grid.lines.begin() + static_cast<std::ptrdiff_t>(side), grid.lines.end())};
    for (std::vector<std::uint32_t>& each : lines) std::ranges::sort(each);
    std::ranges::sort(lines);
    OneHotGroups::Group group{{}, grid.lines};
    for (const std::uint32_t row : lines[0]) {
      std::vector<Var> cells = variablesOf(constraints.terms(constraints.rows[row]));
      std::ranges::sort(cells, {}, [&](Var var) {
        const auto [first, second] = grids.cells[var].lines;
        return grid.lines[first] == row ? grid.lines[second] : grid.lines[first];
      });
      group.bits.insert(group.bits.end(), cells.begin(), cells.end());
    }
    groups.all.push_back(std::move(group));
  }
  std::ranges::sort(groups.all, {},
                    [](const OneHotGroups::Group& group) { return std::ranges::min(group.rows); });
  return groups;
}

std::size_t coveredRows(const OneHotGroups& groups) {
  std::size_t count = 0;
  for (const OneHotGroups::Group& group : groups.all) count += group.rows.size();
  return count;
}

OneHotGroups leadingRuns(const Problem& problem) {
  OneHotGroups groups = findOneHotGroups(problem, true);
  Var next = 0;
  groups.all.erase(std::ranges::find_if_not(groups.all,
                                            [&](const OneHotGroups::Group& group) {
                                              return std::ranges::all_of(
                                                  group.bits, [&](Var var) { return var == next++; });
                                            }),
                   groups.all.end());
  return groups;
}

} // namespace

OneHotGroups findOneHotGroups(const Problem& problem, bool allowsPermutations) {
  const std::vector<bool> isOneHot = oneHotRowsOverBits(problem);
  OneHotGroups rows = disjointRows(problem, isOneHot);
  if (!allowsPermutations || rows.all.empty()) return rows;
  OneHotGroups squares = wholeSquares(problem, isOneHot);
  return coveredRows(squares) >= coveredRows(rows) ? squares : rows;
}

NativeRows::NativeRows(AnyStage model, bool takesRuns, bool penalizesEqualities) : given_(model->problem) {
  if (!given_.constraints.isListed())
    listed_.emplace(model.qubo() != nullptr ? *model.qubo() : ir::Qubo{*model}).listRows();
  const Constraints& constraints = problem().constraints;
  const Variables variables = given_.variables;
  std::vector<bool> isInRun(constraints.rows.size());
  if (takesRuns) runs = leadingRuns(problem());
  for (const OneHotGroups::Group& group : runs.all)
    for (const std::uint32_t row : group.rows) isInRun[row] = true;

  for (const Row& row : constraints.rows) {
    if (isInRun[&row - constraints.rows.data()]) continue;
    const Terms terms = constraints.terms(row);
    if (row.lower == row.upper) {
      penalizesEqualities ? addPenalty(row) : all.push_back({NativeRow::Equal, &row, terms, row.upper});
      continue;
    }
    const auto [low, high] = rangeOfSum(terms, [&](Var var) {
      return Interval{variables[var].lower, variables[var].upper};
    });
    const bool hasLower = low < row.lower, hasUpper = row.upper < high;
    if (hasLower) all.push_back({NativeRow::AtLeast, &row, terms, row.lower, hasUpper});
    if (hasUpper) all.push_back({NativeRow::AtMost, &row, terms, row.upper, hasLower});
  }
  normalize(penalty);
}

void NativeRows::addPenalty(const Row& row) {
  const Polynomial distance = Polynomial::of(problem().constraints.terms(row), -row.upper);
  penalty.add(Algebra{given_.variables}.multiply(distance, distance), std::max(row.weight, Number(1)));
  penalized.push_back(&row);
}

std::string NativeRows::name(const NativeRow& row) const {
  return problem().constraints.name(*row.row) + (!row.isHalf                          ? ""
                                                 : row.relation == NativeRow::AtLeast ? ".lower"
                                                                                      : ".upper");
}

} // namespace quboc
