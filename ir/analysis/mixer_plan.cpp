#include "ir/analysis/mixer_plan.h"

#include "ir/analysis/count_rows.h"
#include "ir/analysis/grids.h"
#include "ir/support/limits.h"

#include <llvm/ADT/DenseSet.h>

namespace quboc {
namespace {

/// An inequality is kept only if this share of its start state lies within one of its bound.
constexpr double leastShareAtBound = 0.05;

/// A mixer without spare qubits moves little between the counts, so the start must be near the bound.
bool startsNearItsBound(const CountRow& row) {
  const std::vector<double> shares = sharesOfCounts(row.literals.size(), row.lower, row.upper);
  return row.lower > 0 || shares[row.upper] + shares[row.upper - 1] >= leastShareAtBound;
}

class MixerPlanner {
public:
  explicit MixerPlanner(const Problem& problem)
      : problem_(problem), rows_(findCountRows(problem)), memberships_(problem.variables.size()),
        facts_(mergeCliques(rows_, memberships_.size())) {}

  MixerPlan plan() {
    takeGrids();
    takeCounts([](const CountRow& row) { return row.lower == row.upper; });
    takeCounts([](const CountRow& row) {
      return row.isAtMostOne() && row.literals.size() > limits::flipControls + 1;
    });
    const std::vector<const CountRow*> cliques =
        longestFirst([&](const CountRow& row) { return row.isAtMostOne() && isFree(row.literals); });
    for (MixerGroup& group : groupConflicts(cliques, memberships_.size())) take(std::move(group));
    takeCounts(startsNearItsBound);
    for (CountRow& row : rows_) {
      if (!narrowIfKept(row)) continue;
      plan_.groups[memberships_[row.literals[0].var].group].rows.push_back(
          problem_.constraints.name(problem_.constraints.rows[row.row]));
      plan_.kept.push_back(std::move(row));
    }
    return std::move(plan_);
  }

private:
  struct Membership {
    std::size_t group = SIZE_MAX, position = 0;
  };

  [[nodiscard]] bool isFree(std::span<const Literal> literals) const {
    return std::ranges::all_of(literals,
                               [&](Literal each) { return memberships_[each.var].group == SIZE_MAX; });
  }

  void take(MixerGroup group) {
    for (std::size_t position = 0; position < group.literals.size(); ++position)
      memberships_[group.literals[position].var] = {plan_.groups.size(), position};
    for (const auto& [a, b] : group.conflicts) {
      conflicts_.insert({codeOf(a), codeOf(b)});
      conflicts_.insert({codeOf(b), codeOf(a)});
    }
    plan_.groups.push_back(std::move(group));
  }

  void takeCount(const CountRow& row) {
    if (isFree(row.literals))
      take({MixerGroup::Count, row.literals, static_cast<std::uint32_t>(row.lower),
            static_cast<std::uint32_t>(row.upper)});
  }

  std::vector<const CountRow*> longestFirst(llvm::function_ref<bool(const CountRow&)> isWanted) const {
    std::vector<const CountRow*> chosen;
    for (const CountRow& row : facts_)
      if (isWanted(row)) chosen.push_back(&row);
    std::stable_sort(chosen.begin(), chosen.end(), [](const CountRow* a, const CountRow* b) {
      return a->literals.size() > b->literals.size();
    });
    return chosen;
  }

  void takeCounts(llvm::function_ref<bool(const CountRow&)> isWanted) {
    for (const CountRow* row : longestFirst(isWanted)) takeCount(*row);
  }

  /// The grids are sought over the literals, so that complemented cells count too.
  void takeGrids() {
    const std::vector<const CountRow*> lines = longestFirst(
        [](const CountRow& row) { return row.upper == 1 && (row.lower == 1 || row.literals.size() > 2); });
    Problem overLiterals;
    overLiterals.variables.resize(2 * memberships_.size());
    overLiterals.constraints.families.emplace_back();
    for (const CountRow* line : lines) {
      Polynomial sum;
      for (const Literal& literal : line->literals) sum.add(Monomial(codeOf(literal)), 1);
      overLiterals.constraints.add("", sum, static_cast<std::int64_t>(line->lower), 1);
    }
    const Grids grids = findGrids(overLiterals, findOneHotRows(overLiterals));
    for (const Grid& grid : grids.all) {
      const std::size_t side = grid.rowCount;
      if (grid.lines.size() != 2 * side || std::ranges::any_of(grid.lines, [&](std::uint32_t line) {
            return lines[line]->literals.size() != side;
          }))
        continue;
      std::vector<Literal> cells(side * side);
      llvm::DenseSet<Var> variables;
      for (std::size_t row = 0; row < side; ++row) {
        for (const Literal& cell : lines[grid.lines[row]]->literals) {
          cells[row * side + grids.cells[codeOf(cell)].lines[1] - side] = cell;
          variables.insert(cell.var);
        }
      }
      if (variables.size() == cells.size() && isFree(cells))
        take({MixerGroup::Permutation, std::move(cells)});
    }
    for (const Grid& grid : grids.all)
      for (const std::uint32_t line : std::span(grid.lines).first(grid.rowCount)) takeCount(*lines[line]);
  }

  /// For a row within `size` literals, of which `lower` to `upper` hold.
  bool narrowWithin(CountRow& row, const MixerGroup& group, std::size_t size, std::size_t lower,
                    std::size_t upper) const {
    const auto alike = static_cast<std::size_t>(std::ranges::count_if(
        row.literals, [&](Literal each) { return group.literals[memberships_[each.var].position] == each; }));
    const std::size_t opposite = row.literals.size() - alike, others = size - row.literals.size();
    // With `on` of the group's literals on, these come first, then the others, and the rest last.
    const auto most = [&](std::size_t these, std::size_t rest) {
      const std::size_t on = std::clamp(these, lower, upper);
      return std::min(on, these) + rest - (on - std::min(on, these + others));
    };
    const std::size_t high = most(alike, opposite), low = row.literals.size() - most(opposite, alike);
    if (low < row.lower || high > row.upper) return false;
    row.lower = low;
    row.upper = high;
    return true;
  }

  bool narrowIfKept(CountRow& row) const {
    const Membership first = memberships_[row.literals[0].var];
    const auto agreeIn = [&](auto aspect) {
      return std::ranges::all_of(
          row.literals, [&](Literal each) { return aspect(memberships_[each.var]) == aspect(first); });
    };
    if (first.group == SIZE_MAX || !agreeIn([](Membership place) { return place.group; })) return false;
    const MixerGroup& group = plan_.groups[first.group];
    if (group.kind == MixerGroup::Count)
      return narrowWithin(row, group, group.literals.size(), group.lower, group.upper);
    if (const std::size_t side = group.side(); group.kind == MixerGroup::Permutation)
      return (agreeIn([&](Membership place) { return place.position / side; }) ||
              agreeIn([&](Membership place) { return place.position % side; })) &&
             narrowWithin(row, group, side, 1, 1);
    return row.isAtMostOne() && std::ranges::all_of(row.literals, [&](Literal a) {
             return std::ranges::all_of(row.literals, [&](Literal b) {
               return a == b || conflicts_.contains({codeOf(a), codeOf(b)});
             });
           });
  }

  const Problem& problem_;
  std::vector<CountRow> rows_;
  std::vector<Membership> memberships_;
  std::vector<CountRow> facts_;
  llvm::DenseSet<std::pair<std::uint32_t, std::uint32_t>> conflicts_;
  MixerPlan plan_;
};

} // namespace

std::vector<bool> MixerPlan::keptAmong(std::size_t rows) const {
  std::vector<bool> isKept(rows);
  for (const CountRow& row : kept) isKept[row.row] = true;
  return isKept;
}

MixerPlan planMixer(const Problem& problem) { return MixerPlanner(problem).plan(); }

} // namespace quboc
