#pragma once

#include "frontend/eval/constraint_builder.h"

namespace quboc {

/// Turns a condition into rows. Logic at the top stays linear: `a or not b` is a + (1 - b) >= 1, of any
/// length.
class ConditionLowering {
public:
  ConditionLowering(Expander& expander, std::span<const Clause> clauses, Constraints& constraints)
      : expander_(expander), constraints_(constraints), builder_(expander, clauses, constraints) {}

  /// Adds the rows for the present round of the constraint's loops.
  void addRound(const Expr& condition);

private:
  void require(const Expr& condition, bool wanted);
  void requireEach(const Expr& junction, bool wanted);
  void requireSome(const Expr& junction, bool wanted);
  /// Adds the truths of the alternatives to `sum`. False when a constant one settles the matter.
  bool addAlternatives(Polynomial& sum, const Expr& condition, bool wanted);
  void requireComparison(const Expr& comparison, bool wanted);
  /// Requires `difference_ relation 0`. With `mayMerge`, as a second bound of the last row if it has the same
  /// terms.
  void requireRelation(ast::Operator relation, bool mayMerge);
  void addRow(const Polynomial& left, const Number& lower, const Number& upper);
  void finishRow();

  Expander& expander_;
  Constraints& constraints_;
  ConstraintBuilder builder_;
  /// The last row waits here, since a chain of comparisons may yet give it a second bound.
  Polynomial last_;
  std::optional<Interval> lastBounds_;
  std::size_t rowCount_ = 0;
  Polynomial difference_;
};

} // namespace quboc
