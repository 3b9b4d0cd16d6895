#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// Sums terms by hashing. Where most of them meet an earlier one, it saves making and sorting those.
class TermTable {
public:
  /// The variables are sorted, and may be none.
  void add(std::span<const Var> vars, const Number& coefficient);
  /// Appends the sums, in no order, and leaves the table empty.
  void moveTo(Polynomial& sum);

private:
  struct Slot {
    /// The position of the term is counted from 1.
    std::uint32_t hash = 0, term = 0;
  };

  void grow();

  Polynomial sum_;
  LargeVector<Slot> slots_;
};

} // namespace quboc
