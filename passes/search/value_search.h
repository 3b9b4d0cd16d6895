#pragma once

#include "passes/search/anneal.h"
#include "passes/search/move_evaluator.h"

namespace quboc {

/// Searches a problem in its own variables, with no encoding and no helpers. A move gives a variable another
/// value, swaps the values of two, shifts an amount between two, or reverses a stretch of a permutation.
/// Budgets are in `MoveEvaluator::work`.
class ValueSearch {
public:
  /// The problem is not over bits alone. It starts from the nearest values that the variables have.
  ValueSearch(const SearchIndex& index, std::span<const Number> start, std::uint64_t seed);

  /// Moves until no row is violated, and returns whether that was reached.
  bool repair(std::size_t budget, StopCheck stop = nullptr);
  /// From a feasible point, anneals with weights on the violations, and ends at the best feasible point seen.
  void anneal(std::size_t budget, StopCheck stop = nullptr);

  /// The derived variables are not filled in.
  [[nodiscard]] std::vector<Number> values() const;

private:
  /// What the objective and the violations count for, in units of the temperature.
  struct Weights {
    double objective, violation;
  };

  [[nodiscard]] const Variable& variable(Var var) const { return index_.problem.variables[var]; }
  [[nodiscard]] std::int64_t valueOf(Var var) const { return variable(var).valueAt(positions_[var]); }
  [[nodiscard]] double cost(Weights weights) const;
  template <typename Item> Item pick(std::span<const Item> items) {
    return items[random_.below(items.size())];
  }
  std::int64_t otherPosition(Var var);
  void change(Var var, std::int64_t position);
  void changeTo(Var var, std::int64_t value) { change(var, variable(var).indexNear(value)); }
  void set(Var var, std::int64_t position);
  [[nodiscard]] std::vector<double> doubles() const;
  void undoTo(std::size_t size);
  void move(Weights weights);
  void mend(std::size_t violatedBefore, Weights weights);
  void step(Weights weights);

  const SearchIndex& index_;
  /// For each variable, the index of its value.
  std::vector<std::int64_t> positions_;
  MoveEvaluator state_;
  Random random_;
  std::vector<std::pair<Var, std::int64_t>> changes_;
};

} // namespace quboc
