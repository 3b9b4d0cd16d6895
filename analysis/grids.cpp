#include "analysis/grids.h"

namespace quboc {
namespace {

using Cell = Grids::Cell;
constexpr std::uint32_t none = Grids::none;

class GridFinder {
public:
  GridFinder(const Problem& problem, const std::vector<bool>& isOneHot)
      : cells(problem.variables.size()), constraints_(problem.constraints),
        holders_(problem.variables.size(), {none, none}), excluded_(problem.variables.size()) {
    for (std::uint32_t index = 0; index < constraints_.rows.size(); ++index) {
      for (const Term& term : terms(index)) {
        for (const Var var : term.monomial.vars()) {
          if (!isOneHot[index] || holders_[var][1] != none)
            excluded_[var] = true;
          else
            holders_[var][holders_[var][0] == none ? 0 : 1] = index;
        }
      }
    }
    for (const PairRows& family : constraints_.pairs)
      for (const auto [a, b] : family.ends) excluded_[a] = excluded_[b] = true;
    // Several cells of one grid can come first in both of their lines.
    for (Var var = 0; var < cells.size(); ++var)
      if (isCandidate(var) && cells[var].grid == none && terms(holders_[var][0])[0].monomial.first() == var &&
          terms(holders_[var][1])[0].monomial.first() == var)
        tryCorner(var);
  }

  std::vector<Cell> cells;
  std::vector<std::vector<std::uint32_t>> grids;

private:
  [[nodiscard]] Terms terms(std::uint32_t row) const { return constraints_.terms(constraints_.rows[row]); }
  [[nodiscard]] bool isCandidate(Var var) const { return !excluded_[var] && holders_[var][1] != none; }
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
    grids.push_back(std::move(lines));
  }

  const Constraints& constraints_;
  std::vector<std::array<std::uint32_t, 2>> holders_;
  std::vector<bool> excluded_;
};

} // namespace

Grids findGrids(const Problem& problem, const std::vector<bool>& isOneHot) {
  if (std::ranges::find(isOneHot, true) == isOneHot.end()) return {};
  GridFinder finder(problem, isOneHot);
  if (finder.grids.empty()) return {};
  return {std::move(finder.cells), std::move(finder.grids)};
}

} // namespace quboc
