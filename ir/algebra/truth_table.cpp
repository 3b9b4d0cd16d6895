#include "ir/algebra/truth_table.h"

namespace quboc {
namespace {

/// With a sign of 1, sums each entry into its supersets. With -1, undoes that.
void transformOverSubsets(std::vector<Number>& table, const Number& sign) {
  for (std::size_t bit = 1; bit < table.size(); bit *= 2)
    for (std::size_t point = bit; point < table.size(); point = (point + 1) | bit)
      table[point] += sign * table[point ^ bit];
}

} // namespace

std::vector<Number> valuesAtAllPoints(Terms terms, std::span<const Var> vars) {
  std::vector<Number> table(std::size_t{1} << vars.size());
  for (const Term& term : terms) {
    std::size_t point = 0;
    for (const Var var : term.monomial.vars())
      point |= std::size_t{1} << (std::lower_bound(vars.begin(), vars.end(), var) - vars.begin());
    table[point] += term.coefficient;
  }
  transformOverSubsets(table, 1);
  return table;
}

void differenceOverSubsets(std::vector<Number>& values) { transformOverSubsets(values, -1); }

Polynomial interpolate(std::vector<Number> values, std::span<const Var> vars) {
  differenceOverSubsets(values);
  Polynomial polynomial{values[0], {}};
  std::vector<Var> factors;
  for (std::size_t point = 1; point < values.size(); ++point) {
    if (values[point].isZero()) continue;
    factors.clear();
    for (std::size_t bits = point; bits != 0; bits &= bits - 1)
      factors.push_back(vars[std::countr_zero(bits)]);
    polynomial.add(Monomial(factors), std::move(values[point]));
  }
  normalize(polynomial);
  return polynomial;
}

} // namespace quboc
