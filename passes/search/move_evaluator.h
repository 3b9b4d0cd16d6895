#pragma once

#include "passes/search/search_index.h"

#include <queue>

namespace quboc {

/// A new value for a free variable.
struct Change {
  Var var;
  double value;
};

/// Changes that are made together, in their order.
using Move = std::vector<Change>;

/// A point of a problem, with its objective and its violated rows kept up to date as moves are made. It works
/// in doubles, so a result is evaluated again with exact numbers.
class MoveEvaluator {
public:
  struct Effect {
    double objective = 0, violation = 0;
  };

  /// Without `values`, every variable is zero.
  explicit MoveEvaluator(const SearchIndex& index, std::span<const double> values = {});

  [[nodiscard]] const SearchIndex& index() const { return index_; }
  [[nodiscard]] std::span<const double> values() const { return values_; }
  [[nodiscard]] double objective() const { return objective_; }
  /// The sum of the rows' weighted violations, each with a little more, so that even a slight one counts.
  [[nodiscard]] double violation() const { return violated_.empty() ? 0 : violation_; }
  [[nodiscard]] std::span<const std::uint32_t> violatedRows() const { return violated_; }
  /// The violated row that became so first.
  [[nodiscard]] std::uint32_t oldestViolatedRow() const;

  /// Returns the change that undoes it.
  Change apply(Change change);
  /// Makes the move, and turns it into the one that undoes it.
  void apply(Move& move);
  /// Works everything out anew, which also clears what rounding has added up.
  void reset(std::span<const double> values);

  /// Over bits, without making the flip: what it would add to the objective and to the weighted violations.
  /// Also tells whether it would ease `row`.
  Effect effectOfFlip(Var var, std::uint32_t row, bool& eases);
  /// Whether the cache is too small for it.
  [[nodiscard]] bool isLarge() const { return rows_.size() > 10'000; }
  /// Fetches what `effectOfFlip` will need for all of these, so that the misses of the cache overlap.
  void prefetch(std::span<const Var> vars) const;

  /// Makes the violation of a row count for more.
  void stress(std::uint32_t row) { rows_[row].weight += index_.rows[row].unit; }
  void forgetStress();

  /// The terms visited so far: a measure of effort that is the same on every machine.
  std::size_t work = 0;

private:
  /// All that a change needs of a row, in one line of the cache.
  struct alignas(32) RowState {
    double activity, weight, lower, upper;
    [[nodiscard]] double excess(double at) const { return std::max(std::max(lower - at, at - upper), 0.0); }
  };
  struct Violation {
    double amount;
    /// The `work` at which the row became violated.
    std::size_t since;
  };

  /// Changes the sums that hold the variable, and leaves the functions of those stale.
  void assign(Var var, double value);
  void addToSum(std::uint32_t sum, double change);
  void updateViolation(std::uint32_t row);
  void markStale(std::uint32_t function);
  void updateStaleFunctions();
  [[nodiscard]] double valueOf(const SearchIndex::Function& function);

  const SearchIndex& index_;
  std::vector<double> values_, fields_, arguments_, sorted_;
  double objective_ = 0, violation_ = 0;
  std::vector<RowState> rows_;
  /// For each product, how many of its variables are zero.
  std::vector<std::uint32_t> zeros_;
  std::vector<std::uint32_t> violated_, positionInViolated_;
  /// Beside `violated_`.
  std::vector<Violation> violations_;
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> stale_;
  std::vector<bool> isStale_;
};

[[gnu::always_inline]] inline MoveEvaluator::Effect MoveEvaluator::effectOfFlip(Var var, std::uint32_t row,
                                                                                bool& eases) {
  const bool on = values_[var] != 0;
  const double direction = on ? -1 : 1;
  Effect effect{direction * fields_[var], 0};
  eases = false;
  const std::span<const SearchIndex::Occurrence> occurrences = index_.occurrences[var];
  const std::uint32_t objectiveSum = index_.objectiveSum();
  work += 1 + occurrences.size();
  for (std::size_t next = 0; next < occurrences.size();) {
    const std::uint32_t sum = occurrences[next].sum;
    double change = 0;
    for (; next < occurrences.size() && occurrences[next].sum == sum; ++next)
      if (occurrences[next].product == SearchIndex::none ||
          zeros_[occurrences[next].product] == (on ? 0U : 1U))
        change += direction * occurrences[next].coefficient;
    if (sum == objectiveSum) {
      effect.objective += change;
      continue;
    }
    const RowState& state = rows_[sum];
    effect.violation += state.weight * (state.excess(state.activity + change) - state.excess(state.activity));
    if (sum == row) eases = state.activity > state.upper ? change < 0 : change > 0;
  }
  return effect;
}

} // namespace quboc
