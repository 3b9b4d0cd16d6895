#pragma once

#include "frontend/eval/batch.h"
#include "frontend/eval/summands.h"

namespace quboc {

/// A summand's term in each round of a batch.
class TermColumns {
public:
  void evaluate(Batch& batch, const Summand& summand, const Number& factor) {
    batch.product(factor * summand.sign, summand.constants, coefficients_);
    degree_ = summand.variables.size();
    for (std::size_t k = 0; k < degree_; ++k) batch.variables(*summand.variables[k], variables_[k]);
  }

  [[gnu::always_inline]] void addTo(Polynomial& sum, std::size_t round, const Algebra& algebra) {
    Number& coefficient = coefficients_[round];
    if (coefficient.isZero()) return;
    if (degree_ == 0) {
      sum.constant += coefficient;
      return;
    }
    const auto a = static_cast<Var>(variables_[0][round]);
    if (degree_ == 1) return sum.add(Monomial(a), std::move(coefficient));
    const auto b = static_cast<Var>(variables_[1][round]);
    if (a != b) [[likely]]
      return sum.add(Monomial(std::min(a, b), std::max(a, b)), std::move(coefficient));
    std::array square{a, a};
    algebra.addProduct(sum, square, coefficient);
  }

private:
  Batch::Numbers coefficients_;
  std::array<Batch::Column, 2> variables_;
  std::size_t degree_ = 0;
};

} // namespace quboc
