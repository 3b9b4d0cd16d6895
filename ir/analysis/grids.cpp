#include "ir/analysis/grids.h"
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
  [[nodiscard]] std::uint32_t crossing(Var var, std::uint32_t row) const {
    return holders_[var][0] == row ? holders_[var][1] : holders_[var][1] == row ? holders_[var][0] : none;
  }

  void findSquares() {
    // A cell's lines are taken to be the longest two one-hot rows on it.
    std::vector<std::uint32_t> lengths;
    for (const Row& row : constraints_.rows) lengths.push_back(row.size);
    for (std::uint32_t index = 0; index < constraints_.rows.size(); ++index) {
      for (const Term& term : isOneHot_[index] ? terms(index) : Terms()) {
        auto& [first, second] = holders_[term.monomial.first()];
        if (first == none) {
          first = index;
          continue;
        }
        if (second != none && lengths[first] < lengths[second]) std::swap(first, second);
        if (second == none || lengths[second] < lengths[index]) second = index;
      }
    }
    directions_.assign(constraints_.rows.size(), unseen);
    for (const std::array<std::uint32_t, 2>& holders : holders_)
      if (holders[1] != none && directions_[holders[1]] == unseen) trySquare(holders[1]);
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
    constraints_.visitUnlistedVariables(touch);
  }

  /// All lines that can be reached from this one, through the cells, must fall into rows and columns.
  void trySquare(std::uint32_t first) {
    std::vector<std::uint32_t> lines{first};
    std::array<std::size_t, 2> counts{}, shortest{SIZE_MAX, SIZE_MAX};
    std::vector<std::uint32_t> crossed;
    bool isGrid = true;
    directions_[first] = 0;
    for (std::size_t next = 0; next < lines.size() && isGrid; ++next) {
      const std::uint32_t line = lines[next];
      const std::uint8_t direction = directions_[line];
      ++counts[direction];
      shortest[direction] = std::min(shortest[direction], terms(line).size());
      crossed.clear();
      for (const Term& term : terms(line)) {
        const std::uint32_t other = crossed.emplace_back(crossing(term.monomial.first(), line));
        isGrid = other != none && directions_[other] != direction && directions_[other] != spoilt;
        if (!isGrid) break;
        if (directions_[other] != unseen) continue;
        directions_[other] = 1 - direction;
        lines.push_back(other);
      }
      std::sort(crossed.begin(), crossed.end());
      isGrid = isGrid && std::adjacent_find(crossed.begin(), crossed.end()) == crossed.end();
    }
    if (!isGrid || counts[0] != counts[1] || shortest[0] + shortest[1] < counts[0]) {
      for (const std::uint32_t line : lines) directions_[line] = spoilt;
      return;
    }
    grids.push_back({.isSquare = true, .hasHoles = shortest[0] < counts[0]});
    for (const int direction : {0, 1})
      for (const std::uint32_t line : lines)
        if (directions_[line] == direction)
          addLine(static_cast<std::uint32_t>(grids.size() - 1), line, direction);
  }

  static constexpr std::uint8_t unseen = 2, spoilt = 3;

  const Constraints& constraints_;
  const std::vector<bool>& isOneHot_;
  LargeVector<std::array<std::uint32_t, 2>> holders_;
  /// For each line, 0 for a row and 1 for a column. It is spoilt if it leads to a line that fits no square
  /// grid.
  std::vector<std::uint8_t> directions_;
};

} // namespace

Grids findGrids(const Problem& problem, const std::vector<bool>& isOneHot) {
  if (std::ranges::find(isOneHot, true) == isOneHot.end()) return {};
  GridFinder finder(problem, isOneHot);

  return {std::move(finder.cells), std::move(finder.grids)};
}

std::vector<bool> findOneHotRows(const Problem& problem) {
  std::vector<bool> isOneHot;
  for (const Row& row : problem.constraints.rows)
    isOneHot.push_back(row.lower == row.upper && row.upper.abs() == 1 && row.form != Form::Direct &&
                       std::ranges::all_of(problem.constraints.terms(row), [&](const Term& term) {
                         return term.monomial.isLinear() && term.coefficient == row.upper;
                       }));
  return isOneHot;
}

} // namespace quboc
