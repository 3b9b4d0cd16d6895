#pragma once

#include "frontend/sema/evaluator.h"

#include <llvm/Support/SaveAndRestore.h>

#include <deque>

namespace quboc {

/// Many rounds of a loop at once, with a column of values for each index. An expression is then walked once
/// for the whole batch rather than once a round, and what does not depend on the innermost loop is worked out
/// once for each iteration of the outer loops. It handles only what goes right: anything else throws
/// `Batch::Unsupported` or a `ModelError`, and the caller starts again on the plain path, which finds the
/// same result or the exact error.
class Batch {
public:
  struct Unsupported {};
  static constexpr std::size_t capacity = 512;
  using Column = std::array<Key, capacity>;
  using Numbers = std::array<Number, capacity>;

  Batch(Evaluator evaluator, std::span<const Clause> clauses, double mostRounds);

  /// How many members the first loop has.
  std::size_t outerSize();
  /// Runs the rounds of those members from `begin` to `end`, and calls `take` for each batch that the filters
  /// leave.
  void run(std::size_t begin, std::size_t end, llvm::function_ref<void()> take);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Key slot(std::uint32_t number, std::size_t round) const {
    return slots_[number][number < firstInner_ ? outerOf_[round] : round];
  }
  /// Of an index of the innermost loop.
  [[nodiscard]] const Column& innerSlot(std::uint32_t number) const { return slots_[number]; }
  /// The first later round in which the outer loops have moved on.
  [[nodiscard]] std::size_t endOfOuterIteration(std::size_t round) const {
    return outerEnds_[outerOf_[round]];
  }
  /// The variable that the expression names in each round.
  void variables(const Expr& expr, Column& result);
  /// `factor` times the values of constant expressions.
  void product(const Number& factor, std::span<const Expr* const> constants, Numbers& result);
  /// 100 for a formula that is rounded to two decimals, and zero for one that is not rounded.
  Number roundingUnit(const Expr& expr);

private:
  class Scratch;
  using Estimates = std::array<Estimate, capacity>;

  void loop(std::size_t depth, std::size_t begin, std::size_t end, double rounds);
  void append(const Set& members, std::size_t begin, std::size_t end);
  void flush();
  void filter(const Expr& condition);
  void keepRounds(const Column& truths, std::size_t dropped);

  /// Whether these have one value in each outer iteration, and so can be worked out by `forOuterIterations`.
  [[nodiscard]] bool isInvariant(std::span<const Expr> exprs) const;
  /// Calls `step` with one entry for each iteration of the outer loops, in place of one for each round.
  template <typename Step> void forOuterIterations(Step step) {
    const llvm::SaveAndRestore<std::size_t> size(size_, outerCount_);
    const llvm::SaveAndRestore<bool> overOuter(overOuter_, true);
    step();
  }
  /// Gives each round the value of its outer iteration.
  void spread(const Column& byOuter, Column& result) const;

  /// `start` plus the position of an entry or a variable within its entity.
  void positions(const Expr& expr, Key start, Column& result);
  void addPositions(const Set& axis, const Expr* indices, Key stride, Column& result);
  void multiplyBy(const Expr& expr, Numbers& result);
  /// False, with nothing done, unless the expression rounds something.
  bool multiplyByRounded(const Expr& expr, Numbers& result);
  void estimate(const Expr& expr, Estimates& result);
  /// The values of an expression that is an integer or a string in every round.
  const Column& keys(const Expr& expr, Column& space);
  const Column& integers(const Expr& expr, Column& space);
  void arithmetic(const Expr& expr, Column& result);
  void compare(const Expr& expr, Column& result);
  void adjacent(const Expr& query, Column& result);
  void indexPart(const Expr& expr, Column& result);
  /// The position of each round's tuple in the set, or -1.
  void find(const Set& members, const Expr* indices, Column& result);
  Evaluator& atRound(std::size_t round);

  /// One runs the outer loops, and the other evaluates what has no column form.
  Evaluator outer_, single_;
  std::span<const Clause> clauses_;
  /// The set of each loop, once it is known never to change.
  std::vector<SetPtr> fixedSets_;
  std::size_t lastLoop_ = 0, firstInner_ = 0, size_ = 0, outerCount_ = 0;
  bool overOuter_ = false;
  double mostRounds_;
  llvm::function_ref<void()> take_;
  /// Those before `firstInner_` have a value for each outer iteration, and the others for each round.
  std::vector<Column> slots_;
  /// The outer iteration of each round, and where the rounds of each outer iteration end.
  std::array<std::uint16_t, capacity> outerOf_{}, outerEnds_{};
  std::deque<Column> scratch_;
  std::size_t scratchInUse_ = 0;
};

/// The rounds of the loops if no filter dropped any, guessing a size for sets that depend on an index. A
/// range such as `i + 1..n` is taken to average half of its first size.
double estimateRounds(const Evaluator& evaluator, std::span<const Clause> clauses);

} // namespace quboc
