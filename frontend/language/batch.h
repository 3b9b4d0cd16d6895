#pragma once

#include "frontend/language/evaluator.h"

#include <deque>

namespace quboc {

/// Many rounds of a loop at once, with a column of values for each index. An expression is then walked once
/// for the whole batch rather than once a round. It handles only what goes right: anything else throws
/// `Batch::Unsupported` or a `ModelError`, and the caller starts again on the plain path, which finds the
/// same result or the exact error.
class Batch {
public:
  struct Unsupported {};
  static constexpr std::size_t capacity = 512;
  using Column = std::array<Key, capacity>;

  Batch(Evaluator evaluator, std::span<const Clause> clauses, double mostRounds);

  /// How many members the first loop has.
  std::size_t outerSize();
  /// Runs the rounds of those members from `begin` to `end`, and calls `take` for each batch that the filters
  /// leave.
  void run(std::size_t begin, std::size_t end, llvm::function_ref<void()> take);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Key slot(std::uint32_t number, std::size_t round) const { return slots_[number][round]; }
  /// The positions of an entry or a variable within its entity.
  void positions(const Expr& expr, Column& result);
  /// Multiplies each round's number by the value of a constant expression.
  void multiplyBy(const Expr& expr, std::span<Number> numbers);

private:
  class Scratch;

  void loop(std::size_t depth, std::size_t begin, std::size_t end, double rounds);
  void append(const Set& members, std::size_t begin, std::size_t end);
  void flush();
  void filter(const Expr& condition);
  /// The values of an expression that is an integer or a string in every round.
  const Column& keys(const Expr& expr, Column& space);
  const Column& integers(const Expr& expr, Column& space);
  void arithmetic(const Expr& expr, Column& result);
  void compare(const Expr& expr, Column& result);
  /// The position of each round's tuple in the set, or -1.
  void find(const Set& members, const Expr* indices, Column& result);
  Evaluator& atRound(std::size_t round);

  /// One runs the outer loops, and the other evaluates what has no column form.
  Evaluator outer_, single_;
  std::span<const Clause> clauses_;
  std::size_t lastLoop_ = 0, size_ = 0;
  double mostRounds_;
  llvm::function_ref<void()> take_;
  std::vector<Column> slots_;
  std::deque<Column> scratch_;
  std::size_t scratchInUse_ = 0;
};

} // namespace quboc
