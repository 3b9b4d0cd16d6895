// The assignment rule. On a square grid with one-hot rows and columns, no other constraint and no negative
// term, removing a surplus one never raises the energy, and filling an empty row and column lowers the
// penalty by 2. So a weight above half the most that one entry can add to a partial assignment is enough.

#include "passes/weights/rules.h"
#include "support/parallel.h"

namespace quboc {
namespace {

constexpr std::uint32_t nowhere = UINT32_MAX;

/// A variable's place in a grid. Its lines are numbered from 0, the columns first and then the rows.
struct Cell {
  std::uint32_t grid = nowhere;
  std::array<std::uint32_t, 2> lines{};
  /// Counted within the grid, in the order of the variables.
  std::uint32_t number = 0;
};

bool isOneHot(Terms terms, const Row& row) {
  return row.lower == row.upper && row.upper.abs() == 1 && row.form != Form::Direct &&
         std::all_of(terms.begin(), terms.end(), [&](const Term& term) {
           return term.monomial.isLinear() && term.coefficient == row.upper;
         });
}

class GridFinder {
public:
  explicit GridFinder(const Problem& problem)
      : cells(problem.variables.size()), constraints_(problem.constraints),
        holders_(problem.variables.size(), {nowhere, nowhere}), excluded_(problem.variables.size()) {
    for (std::uint32_t index = 0; index < constraints_.rows.size(); ++index) {
      const bool oneHot = isOneHot(terms(index), constraints_.rows[index]);
      for (const Term& term : terms(index)) {
        for (const Var var : term.monomial.vars()) {
          if (!oneHot || holders_[var][1] != nowhere)
            excluded_[var] = true;
          else
            holders_[var][holders_[var][0] == nowhere ? 0 : 1] = index;
        }
      }
    }
    // Several cells of one grid can come first in both of their lines.
    for (Var var = 0; var < cells.size(); ++var)
      if (isCandidate(var) && cells[var].grid == nowhere &&
          terms(holders_[var][0])[0].monomial.first() == var &&
          terms(holders_[var][1])[0].monomial.first() == var)
        tryCorner(var);
  }

  std::vector<Cell> cells;
  std::vector<Assignment> grids;

private:
  [[nodiscard]] Terms terms(std::uint32_t row) const { return constraints_.terms(constraints_.rows[row]); }
  [[nodiscard]] bool isCandidate(Var var) const { return !excluded_[var] && holders_[var][1] != nowhere; }
  [[nodiscard]] std::uint32_t crossing(Var var, std::uint32_t row) const {
    return holders_[var][holders_[var][0] == row ? 1 : 0];
  }

  /// The lines that cross the two through the corner must form a full grid.
  void tryCorner(Var corner) {
    const std::size_t size = terms(holders_[corner][0]).size();
    std::vector<std::uint32_t> lines;
    for (const std::uint32_t line : holders_[corner]) {
      if (terms(line).size() != size) return;
      for (const Term& term : terms(line)) {
        if (!isCandidate(term.monomial.first())) return;
        lines.push_back(crossing(term.monomial.first(), line));
      }
    }
    std::vector<std::pair<std::uint32_t, std::uint32_t>> numbers;
    for (std::uint32_t line = 0; line < lines.size(); ++line) numbers.emplace_back(lines[line], line);
    std::sort(numbers.begin(), numbers.end());
    if (std::adjacent_find(numbers.begin(), numbers.end(),
                           [](auto a, auto b) { return a.first == b.first; }) != numbers.end())
      return;

    std::vector<std::pair<Var, Cell>> found;
    std::vector<std::uint32_t> lastRow(lines.size(), nowhere);
    for (std::uint32_t line = 0; line < lines.size(); ++line) {
      if (terms(lines[line]).size() != size) return;
      for (const Term& term : line < size ? terms(lines[line]) : Terms()) {
        const Var var = term.monomial.first();
        if (!isCandidate(var)) return;
        const auto column =
            std::lower_bound(numbers.begin(), numbers.end(), std::pair{crossing(var, lines[line]), 0U});
        if (column == numbers.end() || column->first != crossing(var, lines[line]) || column->second < size ||
            std::exchange(lastRow[column->second], line) == line)
          return;
        found.emplace_back(var, Cell{static_cast<std::uint32_t>(grids.size()), {line, column->second}});
      }
    }
    std::sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::uint32_t number = 0; number < found.size(); ++number)
      (cells[found[number].first] = found[number].second).number = number;
    grids.push_back({std::move(lines), 0});
  }

  const Constraints& constraints_;
  std::vector<std::array<std::uint32_t, 2>> holders_;
  std::vector<bool> excluded_;
};

/// For each cell, the most that it can add to a partial assignment, in which each other line of one direction
/// holds one entry at most.
class EntryCosts {
public:
  /// Direction 0 is the columns, and 1 the rows.
  EntryCosts(const Polynomial& objective, const GridFinder& finder, std::size_t direction)
      : hasNegativeTerm(finder.grids.size()), cells_(finder.cells), grids_(finder.grids),
        direction_(direction), spareEntries_((1 << 24) + 8 * objective.terms.size()), own_(cells_.size()),
        tables_(grids_.size()) {
    for (const Terms part : {objective.linear(), objective.higher()})
      for (const Term& term : part) addInFull(term);
    for (Terms rest = objective.quadratic(); !rest.empty();) rest = rest.subspan(addCouplingsOfFirst(rest));
    std::vector<std::vector<std::int64_t>> sums(tables_.size());
    for (std::uint32_t grid = 0; grid < tables_.size(); ++grid) {
      sums[grid].resize(sideOf(grid) * sideOf(grid));
      for (const std::uint32_t* entry = tables_[grid].begin(); entry != tables_[grid].end();)
        for (std::int64_t& sum : sums[grid]) sum += *entry++;
    }
    for (Var var = 0; var < cells_.size(); ++var)
      if (cells_[var].grid != nowhere) own_[var] += sums[cells_[var].grid][cells_[var].number];
  }

  [[nodiscard]] const Number& of(Var var) const { return own_[var]; }

  [[nodiscard]] bool hasTable(std::uint32_t grid) const { return !tables_[grid].empty(); }

  /// By grid.
  std::vector<bool> hasNegativeTerm;

private:
  [[nodiscard]] std::size_t sideOf(std::uint32_t grid) const { return grids_[grid].lines.size() / 2; }

  [[gnu::noinline]] void addInFull(const Term& term) {
    for (const Var var : term.monomial.vars()) {
      if (term.coefficient.sign() > 0)
        own_[var] += term.coefficient;
      else if (cells_[var].grid != nowhere)
        hasNegativeTerm[cells_[var].grid] = true;
    }
  }

  /// Takes the leading couplings that have the same first variable, and returns how many they are.
  std::size_t addCouplingsOfFirst(Terms couplings) {
    const Var first = couplings[0].monomial.first();
    const Cell a = cells_[first];
    const std::size_t side = a.grid == nowhere ? 0 : sideOf(a.grid), area = side * side,
                      shift = direction_ * side;

    // Without its table, a huge grid with few couplings gets a looser bound.
    if (a.grid != nowhere && tables_[a.grid].empty() && side * area <= spareEntries_) {
      spareEntries_ -= side * area;
      tables_[a.grid].resize(side * area);
    }
    std::uint32_t* const table = a.grid == nowhere ? nullptr : tables_[a.grid].data();
    std::size_t count = 0;
    for (; count < couplings.size() && couplings[count].monomial.first() == first; ++count) {
      const auto& [pair, coefficient] = couplings[count];
      prefetchBeyond(&pair);
      const Cell& b = cells_[pair.second()];
      const auto value = static_cast<std::uint32_t>(coefficient.small());
      if (table == nullptr || b.grid != a.grid || !coefficient.isSmall() || value != coefficient.small()) {
        addInFull(couplings[count]);
        continue;
      }
      // Cells of one line are never on together in a partial assignment.
      if (a.lines[0] == b.lines[0] || a.lines[1] == b.lines[1]) continue;
      std::uint32_t &forA = table[(b.lines[direction_] - shift) * area + a.number],
                    &forB = table[(a.lines[direction_] - shift) * area + b.number];
      forA = std::max(forA, value);
      forB = std::max(forB, value);
    }
    return count;
  }

  const std::vector<Cell>& cells_;
  const std::vector<Assignment>& grids_;
  std::size_t direction_, spareEntries_;
  std::vector<Number> own_;
  /// For each grid and each of its lines, the greatest coupling of each cell into that line.
  std::vector<LargeVector<std::uint32_t>> tables_;
};

} // namespace

std::vector<Assignment> findAssignments(const Problem& problem, int threads) {
  const Constraints& constraints = problem.constraints;
  if (std::none_of(constraints.rows.begin(), constraints.rows.end(),
                   [](const Row& row) { return row.lower == row.upper; }))
    return {};
  GridFinder finder(problem);
  std::vector<Assignment>& grids = finder.grids;
  if (grids.empty()) return {};
  std::array<std::optional<EntryCosts>, 2> costs;
  parallelFor(costs.size(), problem.objective.terms.size() < tuning::gapSearchTerms ? 1 : threads,
              [&](std::size_t direction, int /*worker*/) {
                costs[direction].emplace(problem.objective, finder, direction);
              });
  for (Var var = 0; var < finder.cells.size(); ++var)
    if (const std::uint32_t grid = finder.cells[var].grid; grid != nowhere)
      grids[grid].bound = std::max(grids[grid].bound, std::min(costs[0]->of(var), costs[1]->of(var)) / 2);
  for (Assignment& grid : grids) grid.cells.resize(grid.lines.size());
  for (Var var = 0; var < finder.cells.size(); ++var)
    if (const Cell& cell = finder.cells[var]; cell.grid != nowhere && costs[0]->hasTable(cell.grid))
      grids[cell.grid].cells[cell.lines[costs[0]->of(var) <= costs[1]->of(var) ? 0 : 1]].push_back(
          {var, false});
  std::vector<Assignment> valid;
  for (std::size_t grid = 0; grid < grids.size(); ++grid)
    if (!costs[0]->hasNegativeTerm[grid]) valid.push_back(std::move(grids[grid]));
  return valid;
}

} // namespace quboc
