// The assignment rule. On a square grid with one-hot rows and columns, no other constraint and no negative
// term, removing a surplus one never raises the energy, and filling an empty row and column lowers the
// penalty by 2. So a weight above half the most that one entry can add to a partial assignment is enough.

#include "passes/weights/rules.h"

namespace quboc {
namespace {

constexpr std::uint32_t nowhere = UINT32_MAX;

/// A variable's place in a grid. Its lines are numbered from 0, the rows first and then the columns.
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
    for (Var var = 0; var < cells.size(); ++var)
      if (isCandidate(var) && terms(holders_[var][0])[0].monomial.first() == var &&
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
    for (const auto& [var, cell] : found) cells[var] = cell;
    grids.push_back({std::move(lines), 0});
  }

  const Constraints& constraints_;
  std::vector<std::array<std::uint32_t, 2>> holders_;
  std::vector<bool> excluded_;
};

/// For each cell, the most that it can add to a partial assignment.
class EntryCosts {
public:
  EntryCosts(std::vector<Cell>& cells, const std::vector<Assignment>& grids)
      : cells_(cells), own_(cells.size()), tables_(grids.size()) {
    for (Cell& cell : cells)
      if (cell.grid != nowhere) cell.number = tables_[cell.grid].cells++;
    for (std::size_t grid = 0; grid < grids.size(); ++grid) tables_[grid].lines = grids[grid].rows.size();
  }

  void add(const Monomial& monomial, const Number& coefficient) {
    const std::span<const Var> vars = monomial.vars();
    const Cell &a = cells_[vars.front()], &b = cells_[vars.back()];
    if (vars.size() != 2 || a.grid != b.grid || a.grid == nowhere || coefficient > std::int64_t{UINT32_MAX}) {
      for (const Var var : vars) own_[var] += coefficient;
      return;
    }
    // Cells of one line are never on together in a partial assignment.
    if (a.lines[0] == b.lines[0] || a.lines[1] == b.lines[1]) return;
    LineTable& table = tables_[a.grid];
    if (table.greatest.empty()) table.greatest.resize(table.lines * table.cells);
    const auto value = static_cast<std::uint32_t>(coefficient.small());
    std::uint32_t* const greatest = table.greatest.data();
    for (const std::size_t place : {b.lines[0] * table.cells + a.number, b.lines[1] * table.cells + a.number,
                                    a.lines[0] * table.cells + b.number, a.lines[1] * table.cells + b.number})
      greatest[place] = std::max(greatest[place], value);
  }

  /// Each other row holds one entry at most, and so does each other column.
  [[nodiscard]] Number of(Var var) const {
    std::array<std::int64_t, 2> sums{};
    const LineTable& table = tables_[cells_[var].grid];
    const std::size_t half = table.greatest.empty() ? 0 : table.lines / 2;
    for (std::size_t line = 0; line < half; ++line) {
      sums[0] += table.greatest[line * table.cells + cells_[var].number];
      sums[1] += table.greatest[(half + line) * table.cells + cells_[var].number];
    }
    return own_[var] + std::min(sums[0], sums[1]);
  }

private:
  /// For each line of a grid, the greatest coupling of each cell into it. Lines come first, which suits the
  /// cache.
  struct LineTable {
    std::size_t lines = 0, cells = 0;
    LargeVector<std::uint32_t> greatest;
  };

  const std::vector<Cell>& cells_;
  std::vector<Number> own_;
  std::vector<LineTable> tables_;
};

} // namespace

std::vector<Assignment> findAssignments(const Problem& problem) {
  const Constraints& constraints = problem.constraints;
  if (std::none_of(constraints.rows.begin(), constraints.rows.end(),
                   [](const Row& row) { return row.lower == row.upper; }))
    return {};
  GridFinder finder(problem);
  std::vector<Assignment>& grids = finder.grids;
  if (grids.empty()) return {};
  EntryCosts costs(finder.cells, grids);
  std::vector<bool> hasNegativeTerm(grids.size());
  for (const auto& [monomial, coefficient] : problem.objective.terms) {
    if (coefficient.sign() > 0)
      costs.add(monomial, coefficient);
    else
      for (const Var var : monomial.vars())
        if (finder.cells[var].grid != nowhere) hasNegativeTerm[finder.cells[var].grid] = true;
  }
  for (Var var = 0; var < finder.cells.size(); ++var)
    if (const std::uint32_t grid = finder.cells[var].grid; grid != nowhere)
      grids[grid].bound = std::max(grids[grid].bound, costs.of(var) / 2);
  std::vector<Assignment> valid;
  for (std::size_t grid = 0; grid < grids.size(); ++grid)
    if (!hasNegativeTerm[grid]) valid.push_back(std::move(grids[grid]));
  return valid;
}

} // namespace quboc
