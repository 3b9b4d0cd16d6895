#pragma once

#include "algebra/polynomial.h"

namespace quboc {

/// A square matrix. An entry is a term whose monomial holds its row and its column, in that order.
class SparseMatrix {
public:
  /// The entries come in any order, and those in one place add up.
  SparseMatrix(std::size_t size, LargeVector<Term> entries);

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] Terms entries() const { return entries_; }
  [[nodiscard]] Terms row(std::size_t index) const {
    return {entries_.data() + starts_[index], entries_.data() + starts_[index + 1]};
  }
  [[nodiscard]] Number at(Var index, Var column) const;
  [[nodiscard]] SparseMatrix transposed() const;
  [[nodiscard]] SparseMatrix plus(const SparseMatrix& other) const;
  [[nodiscard]] bool isSymmetric() const;
  bool operator==(const SparseMatrix&) const = default;

  /// Returns the factor that it has multiplied the entries by.
  Number clearDenominators() { return quboc::clearDenominators(entries_); }

private:
  LargeVector<Term> entries_;
  std::vector<std::uint32_t> starts_;
};

} // namespace quboc
