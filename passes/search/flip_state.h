#pragma once

#include "passes/search/sparse_qubo.h"

namespace quboc {

/// A minimized problem over bits, in doubles, arranged to tell quickly what a flip would change. Threads
/// share it.
struct FlipIndex {
  static constexpr std::uint32_t none = UINT32_MAX;

  /// A term that holds the variable: of a row, or above degree two in the objective, whose row is `none`.
  struct Occurrence {
    std::uint32_t row;
    /// The number of its product of variables, or `none` for a linear term.
    std::uint32_t product;
    double coefficient;
  };
  struct Bounds {
    double lower, upper;
    /// One over the greatest coefficient, which makes the violations of rows comparable.
    double unit;
  };

  /// It must hold no pairs.
  explicit FlipIndex(const Problem& problem);

  SparseQubo objective;
  LargeVector<Bounds> rows;
  /// By variable, in the order of the rows.
  Groups<Occurrence> occurrences;
  /// By row.
  Groups<Var> members;
  std::vector<std::uint32_t> productDegrees;
};

/// A point of such a problem, with its objective and its violated rows kept up to date.
class FlipState {
public:
  struct Effect {
    double objective = 0, violation = 0;
  };

  FlipState(const FlipIndex& index, const Bits& start);

  [[nodiscard]] const FlipIndex& index() const { return index_; }
  [[nodiscard]] const Bits& bits() const { return bits_; }
  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] std::span<const std::uint32_t> violatedRows() const { return violated_; }
  /// The violated row that became so first.
  [[nodiscard]] std::uint32_t oldestViolatedRow() const;

  /// What flipping would add to the objective and to the weighted violations. Also tells if it would ease
  /// `row`.
  Effect effect(Var var, std::uint32_t row, bool& eases);
  /// Whether the cache is too small for it.
  [[nodiscard]] bool isLarge() const { return rows_.size() > 10'000; }
  /// Fetches what `effect` will need for all of these, so that the misses of the cache overlap.
  void prefetch(std::span<const Var> vars) const;
  void flip(Var var);
  /// Makes the violation of a row count for more.
  void stress(std::uint32_t row) { rows_[row].weight += index_.rows[row].unit; }
  void forgetStress();

  /// The terms visited so far: a measure of effort that is the same on every machine.
  std::size_t work = 0;

private:
  /// All that a flip needs of a row, in one line of the cache.
  struct alignas(32) RowState {
    double activity, weight, lower, upper;

    [[nodiscard]] double excess(double at) const { return std::max(std::max(lower - at, at - upper), 0.0); }
  };

  void updateViolation(std::uint32_t row);

  const FlipIndex& index_;
  Bits bits_;
  double objective_;
  LargeVector<double> fields_;
  std::vector<RowState> rows_;
  /// For each product, how many of its variables are off.
  std::vector<std::uint32_t> zeros_;
  std::vector<std::uint32_t> violated_, placeInViolated_;
  std::vector<std::size_t> violatedSince_;
};

[[gnu::always_inline]] inline FlipState::Effect FlipState::effect(Var var, std::uint32_t row, bool& eases) {
  const bool on = bits_[var] != 0;
  const double direction = on ? -1 : 1;
  Effect effect{direction * fields_[var], 0};
  eases = false;
  const std::span<const FlipIndex::Occurrence> occurrences = index_.occurrences[var];
  work += 1 + occurrences.size();
  for (std::size_t next = 0; next < occurrences.size();) {
    const std::uint32_t current = occurrences[next].row;
    double change = 0;
    for (; next < occurrences.size() && occurrences[next].row == current; ++next)
      if (occurrences[next].product == FlipIndex::none || zeros_[occurrences[next].product] == (on ? 0U : 1U))
        change += direction * occurrences[next].coefficient;
    if (current == FlipIndex::none) {
      effect.objective += change;
      continue;
    }
    const RowState& state = rows_[current];
    effect.violation += state.weight * (state.excess(state.activity + change) - state.excess(state.activity));
    if (current == row) eases = state.activity > state.upper ? change < 0 : change > 0;
  }
  return effect;
}

} // namespace quboc
