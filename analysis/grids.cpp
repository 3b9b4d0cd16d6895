#include "analysis/grids.h"
#include <llvm/ADT/IntEqClasses.h>
#include <map>

namespace quboc {
namespace {

using Cell = Grids::Cell;
constexpr std::uint32_t none = Grids::none;

bool isAtMostOne(Terms terms, const Row& row) {
  const Number& sign = terms[0].coefficient;
  // Shorter ones may be held as pairs, which must make no difference.
  return terms.size() > 2 && isLinear(terms) && sign.abs() == 1 && row.form == Form::Open &&
         row.lower == std::min(sign, Number(0)) && row.upper == row.lower + 1 &&
         std::ranges::all_of(terms, [&](const Term& term) { return term.coefficient == sign; });
}

class GridFinder {
public:
  GridFinder(const Problem& problem, const std::vector<bool>& isOneHot)
      : cells(problem.variables.size()), constraints_(problem.constraints), isOneHot_(isOneHot),
        holders_(problem.variables.size(), {none, none}) {
    findSquares();
    findOthers();
    findSideRows();
  }

  std::vector<Cell> cells;
  std::vector<Grid> grids;

private:
  [[nodiscard]] Terms terms(std::uint32_t row) const { return constraints_.terms(constraints_.rows[row]); }
  [[nodiscard]] bool isCandidate(Var var) const {
    return holders_[var][1] != none && cells[var].grid == none;
  }
  [[nodiscard]] std::uint32_t crossing(Var var, std::uint32_t row) const {
    return holders_[var][0] == row ? holders_[var][1] : holders_[var][1] == row ? holders_[var][0] : none;
  }

  void findSquares() {
    // A cell's lines are taken to be the longest two one-hot rows on it.
    for (std::uint32_t index = 0; index < constraints_.rows.size(); ++index) {
      for (const Term& term : isOneHot_[index] ? terms(index) : Terms()) {
        auto& [first, second] = holders_[term.monomial.first()];
        if (first == none) {
          first = index;
          continue;
        }
        if (second != none && terms(first).size() < terms(second).size()) std::swap(first, second);
        if (second == none || terms(second).size() < terms(index).size()) second = index;
      }
    }
    // Several cells of one grid can come first in both of their lines.
    for (Var var = 0; var < cells.size(); ++var)
      if (isCandidate(var) && terms(holders_[var][0])[0].monomial.first() == var &&
          terms(holders_[var][1])[0].monomial.first() == var)
        tryCorner(var);
  }

  /// Takes each one-hot row that overlaps none before it, and then each column that fits.
  void findOthers() {
    std::vector<std::uint32_t> rows, columns, rowOf(cells.size(), none);
    std::vector<bool> hasColumn(cells.size());
    for (std::uint32_t index = 0; index < constraints_.rows.size(); ++index) {
      const auto isTaken = [&](const Term& term) {
        return cells[term.monomial.first()].grid != none || rowOf[term.monomial.first()] != none;
      };
      if (!isOneHot_[index] || std::ranges::any_of(terms(index), isTaken)) continue;
      for (const Term& term : terms(index))
        rowOf[term.monomial.first()] = static_cast<std::uint32_t>(rows.size());
      rows.push_back(index);
    }
    if (rows.empty()) return;
    llvm::IntEqClasses classes(static_cast<unsigned>(rows.size()) + 1);
    std::vector<std::uint32_t> lastColumn(rows.size(), none);
    std::vector<bool> isCrossed(rows.size());
    for (std::uint32_t index = 0; index < constraints_.rows.size(); ++index) {
      const auto fits = [&](const Term& term) {
        const Var var = term.monomial.first();
        return rowOf[var] != none && !hasColumn[var] && std::exchange(lastColumn[rowOf[var]], index) != index;
      };
      if (!isAtMostOne(terms(index), constraints_.rows[index]) || !std::ranges::all_of(terms(index), fits))
        continue;
      columns.push_back(index);
      for (const Term& term : terms(index)) {
        hasColumn[term.monomial.first()] = isCrossed[rowOf[term.monomial.first()]] = true;
        classes.join(rowOf[terms(index)[0].monomial.first()], rowOf[term.monomial.first()]);
      }
    }
    for (unsigned row = 0; row < rows.size(); ++row)
      if (!isCrossed[row]) classes.join(row, static_cast<unsigned>(rows.size()));
    std::map<unsigned, std::uint32_t> numbers;
    for (const int direction : {0, 1}) {
      for (const std::uint32_t line : direction == 0 ? rows : columns) {
        const auto [entry, isNew] =
            numbers.try_emplace(classes.findLeader(rowOf[terms(line)[0].monomial.first()]), grids.size());
        if (isNew) grids.emplace_back();
        addLine(entry->second, line, direction);
      }
    }
  }

  void addLine(std::uint32_t number, std::uint32_t line, int direction) {
    Grid& grid = grids[number];
    for (const Term& term : terms(line)) {
      cells[term.monomial.first()].grid = number;
      cells[term.monomial.first()].lines[direction] = static_cast<std::uint32_t>(grid.lines.size());
    }
    grid.lines.push_back(line);
    grid.rowCount += direction == 0 ? 1 : 0;
  }

  void findSideRows() {
    std::vector<bool> isLine(constraints_.rows.size());
    for (const Grid& grid : grids)
      for (const std::uint32_t line : grid.lines) isLine[line] = true;
    const auto touch = [&](Var var) {
      if (cells[var].grid != none) grids[cells[var].grid].hasSideRows = true;
    };
    for (std::uint32_t index = 0; index < isLine.size(); ++index)
      for (const Term& term : isLine[index] ? Terms() : terms(index))
        std::ranges::for_each(term.monomial.vars(), touch);
    for (const PairRows& family : constraints_.pairs)
      for (const PairRows::Ends& ends : family.ends) std::ranges::for_each(ends, touch);
  }

  /// The lines that cross the two through the corner must form a full grid.
  void tryCorner(Var corner) {
    const std::size_t size = terms(holders_[corner][0]).size();
    std::vector<std::uint32_t> lines;
    for (const std::uint32_t line : holders_[corner]) {
      if (terms(line).size() != size) return;
      for (const Term& term : terms(line)) {
        if (!isCandidate(term.monomial.first()) || crossing(term.monomial.first(), line) == none) return;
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
    std::vector<std::uint32_t> lastRow(lines.size(), none);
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
    grids.push_back({std::move(lines), size, true});
  }

  const Constraints& constraints_;
  const std::vector<bool>& isOneHot_;
  std::vector<std::array<std::uint32_t, 2>> holders_;
};

} // namespace

Grids findGrids(const Problem& problem, const std::vector<bool>& isOneHot) {
  if (std::ranges::find(isOneHot, true) == isOneHot.end()) return {};
  GridFinder finder(problem, isOneHot);

  return {std::move(finder.cells), std::move(finder.grids)};
}

} // namespace quboc
