#pragma once

#include "passes/search/anneal.h"
#include "passes/search/move_evaluator.h"

namespace quboc {

/// Searches the constrained problem itself, where no penalty drowns the objective. Budgets are in
/// `MoveEvaluator::work`.
class LocalSearch {
public:
  LocalSearch(const SearchIndex& index, const Bits& start, std::uint64_t seed);

  /// Flips greedily until no row is violated, and returns whether that was reached.
  bool repair(std::size_t budget, StopCheck stop = nullptr);
  /// From a feasible point, makes single flips while they help.
  void descend();
  /// From a feasible point, anneals over moves that flip one bit and then repair, and ends at the best point
  /// seen. Such a move swaps two entries of a permutation, or trades items of a knapsack, without knowing of
  /// either.
  void anneal(std::size_t budget, double heat, StopCheck stop = nullptr);

  [[nodiscard]] const Bits& bits() const { return bits_; }
  [[nodiscard]] double objective() const { return state_.objective(); }

private:
  /// The best flip to ease the row, among the variables that were not flipped since step `frozenSince`.
  std::optional<Var> chooseFlip(std::uint32_t row, std::size_t frozenSince, bool atRandom, bool& improves);
  /// Returns the change that undoes it.
  Change flip(Var var);
  void apply(Move& move);
  /// Returns whether the move ended at a feasible point.
  bool tryMove();
  /// Uses up the room that the move left in its long rows, best gain for its size first.
  void fillRoom(std::size_t frozenSince);
  double typicalMoveCost(std::size_t budget);

  MoveEvaluator state_;
  Bits bits_;
  Random random_;
  std::size_t step_ = 0;
  LargeVector<std::size_t> flippedAt_;
  /// What undoes the move that is being tried, which flips no bit twice.
  Move undo_;
};

} // namespace quboc
