#include "passes/search/sparse_qubo.h"

namespace quboc {

SparseQubo::SparseQubo(const Energy& energy, std::size_t size)
    : offset(energy.constant().toDouble()), linear(size), couplings(size, [&](auto add) {
        for (const auto& [pair, coefficient] : energy.expanded().quadratic()) {
          add(pair.first(), Coupling{pair.second(), coefficient.toDouble()});
          add(pair.second(), Coupling{pair.first(), coefficient.toDouble()});
        }
      }) {
  for (const Term& term : energy.linear()) linear[term.monomial.first()] = term.coefficient.toDouble();
}

std::vector<double> SparseQubo::fields(const Bits& bits) const {
  std::vector<double> result = linear;
  for (Var var = 0; var < size(); ++var)
    if (bits[var] != 0)
      for (const auto [other, value] : couplings[var]) result[other] += value;
  return result;
}

double SparseQubo::energy(const Bits& bits) const {
  const std::vector<double> field = fields(bits);
  double total = offset;
  for (Var var = 0; var < size(); ++var)
    if (bits[var] != 0) total += (field[var] + linear[var]) / 2;
  return total;
}

} // namespace quboc
