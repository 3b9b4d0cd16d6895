#pragma once

#include "frontend/eval/batch.h"
#include "frontend/eval/expander.h"

namespace quboc {

/// Takes the rows of one statement, from the plain evaluator or from batches, and adds them to the last
/// family. That is held as pairs for as long as all its rows fit that form.
class ConstraintBuilder {
public:
  ConstraintBuilder(const Expander& expander, std::span<const Clause> clauses, Constraints& constraints)
      : expander_(expander), constraints_(constraints), slots_(loopSlots(clauses)), indices_(slots_.size()) {
    for (const Clause& clause : clauses)
      if (!clause.names.empty()) innerArity_ = clause.value.arity;
  }

  /// The next rows belong to this round of the loops.
  void beginRound(const Evaluator& evaluator);
  void beginRound(const Batch& batch, std::size_t round);
  /// The polynomial must be normal.
  void add(const Polynomial& left, const Number& lower, const Number& upper);
  /// A row for each round of the batch. The family must be empty, or pairs of that shape.
  PairRows& addPairs(const PairRows& shape, const Batch& batch, const std::array<Batch::Column, 2>& ends);

private:
  static void beginStretch(PairRows& pairs, std::size_t row, std::span<const Key> outer);
  bool addAsPair(const Polynomial& left, const Number& lower, const Number& upper);
  PairRows& beginPairs(PairRows shape);

  const Expander& expander_;
  Constraints& constraints_;
  std::vector<std::uint32_t> slots_;
  std::vector<Key> indices_;
  std::string label_;
  /// How many of the slots belong to the innermost loop.
  std::size_t innerArity_ = 0;
  PairTerms shape_;
};

} // namespace quboc
