#include "ir/algebra/dense_sum.h"

namespace quboc {

DenseSum::DenseSum(std::size_t variables) : sums_(entriesFor(variables)) {
  for (std::size_t row = 0, start = variables; row < variables; start += variables - row++)
    rows_.push_back(start - row);
}

void DenseSum::add(Terms terms) {
  Number* const sums = sums_.data();
  const std::size_t* const rows = rows_.data();
  for (const auto& [monomial, coefficient] : terms)
    sums[monomial.isLinear() ? monomial.first() : rows[monomial.first()] + monomial.second()] += coefficient;
}

void DenseSum::moveTo(Polynomial& polynomial) {
  const auto size = static_cast<Var>(rows_.size());
  polynomial.terms.append(linearTerms({sums_.data(), size}));
  Number* sum = sums_.data() + size;
  for (Var row = 0; row < size; ++row)
    for (Var column = row; column < size; ++column, ++sum)
      if (!sum->isZero()) polynomial.add(Monomial(row, column), std::move(*sum));
  sums_.forget();
}

} // namespace quboc
