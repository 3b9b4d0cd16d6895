#pragma once

#include "backends/qaoa/circuit.h"
#include "ir/algebra/polynomial.h"
#include "ir/qubo.h"
#include "ir/support/groups.h"

namespace quboc {

/// The energy as a polynomial in the Pauli Z of each qubit. Under a mixer that keeps rows, it is the same at
/// the states that meet those, and has no term that only tells of the others.
Polynomial costOperator(const ir::Qubo& model);

/// For each variable, whether a mixer's group lists its complement. Inside a circuit the qubit holds that
/// literal, and is flipped back before it is measured.
std::vector<bool> complementedQubits(const ir::Qubo& model);

/// A sum of products of Z without a constant, in doubles. The polynomial must outlive it.
class PauliSum {
public:
  PauliSum(const Polynomial& cost, std::size_t qubits);

  [[nodiscard]] std::size_t qubits() const { return termsOn_.size(); }
  [[nodiscard]] std::size_t size() const { return coefficients_.size(); }
  [[nodiscard]] std::span<const Qubit> support(std::size_t term) const {
    return terms_[term].monomial.vars();
  }
  /// In multiples of `unit`, which keeps every square in range.
  [[nodiscard]] double coefficient(std::size_t term) const { return coefficients_[term]; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] std::span<const std::uint32_t> termsOn(Qubit qubit) const { return termsOn_[qubit]; }

  /// Flips the qubit, and returns how much the sum rises.
  double flip(Qubit qubit, std::span<std::uint8_t> bits) const;
  /// The field that a qubit feels, weighted towards the strong ones, whose phases wrap around first.
  [[nodiscard]] double typicalField() const;

private:
  Terms terms_;
  double unit_ = 1;
  std::vector<double> coefficients_;
  Groups<std::uint32_t> termsOn_;
};

/// A colour for each of the sorted couplings, such that those on one variable differ. There are at most
/// (greatest degree + 1) colours, as Vizing's theorem allows.
std::vector<std::uint32_t> colourEdges(Terms couplings, std::size_t size);

} // namespace quboc
