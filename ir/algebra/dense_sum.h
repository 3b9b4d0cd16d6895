#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// Sums terms up to degree two in a table of all monomials. Where they would fill it, that takes less time
/// and memory than listing and merging them.
class DenseSum {
public:
  static std::size_t entriesFor(std::size_t variables) { return variables * (variables + 3) / 2; }

  explicit DenseSum(std::size_t variables);

  void add(Terms terms);
  /// Appends the sums, in normal form.
  void moveTo(Polynomial& polynomial);

private:
  /// The linear terms, and then the upper triangle by rows.
  LargeVector<Number> sums_;
  /// Where each row would have its column 0.
  std::vector<std::size_t> rows_;
};

} // namespace quboc
