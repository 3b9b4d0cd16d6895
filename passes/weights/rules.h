#pragma once

#include "passes/pass.h"

/// The rules that prove weights. Each works on a minimized problem over bits, with integer coefficients,
/// and assumes only that a row's penalty is at least its violation. docs/passes.md has the proofs.
namespace quboc {

/// For each row, the least bound found so far. Any weight above it is enough.
class WeightBounds {
public:
  WeightBounds(std::size_t rows, const Number& bound, Rule rule) : bounds_(rows, bound), rules_(rows, rule) {}

  [[nodiscard]] const Number& bound(std::size_t row) const { return bounds_[row]; }
  [[nodiscard]] Rule rule(std::size_t row) const { return rules_[row]; }
  void set(std::size_t row, const Number& bound, Rule rule) {
    bounds_[row] = std::max(bound, Number(0));
    rules_[row] = rule;
  }
  /// On a tie, a rule that is easier to check than the range stays.
  [[gnu::flatten]] void offer(std::size_t row, const Number& bound, Rule rule) {
    if (bound.floor() < bounds_[row].floor() || (rules_[row] == Rule::Range && bound <= bounds_[row]))
      set(row, bound, rule);
  }

private:
  LargeVector<Number> bounds_;
  std::vector<Rule> rules_;
};

/// By the direction of a flip: 0 turns a variable off, and 1 turns it on.
template <typename T> using ByDirection = std::array<T, 2>;

/// For each variable, the most that a flip can raise the objective.
std::vector<ByDirection<Number>> flipCosts(const Problem& problem);

void applyRepairRule(const Problem& problem, WeightBounds& bounds, int threads);

/// The one-hot rows and columns of a square grid, and the bound that holds for all of them together.
struct Assignment {
  std::vector<std::uint32_t> rows;
  Number bound;
};

std::vector<Assignment> findAssignments(const Problem& problem, int threads);

/// A feasible value `upper`, and multipliers for which f + sum of multiplier x (row - bound) is never below
/// `lower`. A positive multiplier goes with the row's upper bound, and a negative one with its lower.
struct Gap {
  Number upper, lower;
  /// The lower bound with no multipliers.
  Number plainLower;
  std::vector<Number> multipliers;
};

/// Nothing when the short search finds no feasible point.
std::optional<Gap> findGap(const Problem& problem);

} // namespace quboc
