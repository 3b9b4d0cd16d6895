#include "ir/analysis/one_hot.h"

namespace quboc {

std::vector<bool> findOneHotRows(const Problem& problem) {
  std::vector<bool> isOneHot;
  for (const Row& row : problem.constraints.rows)
    isOneHot.push_back(row.lower == row.upper && row.upper.abs() == 1 && row.form != Form::Direct &&
                       std::ranges::all_of(problem.constraints.terms(row), [&](const Term& term) {
                         return term.monomial.isLinear() && term.coefficient == row.upper;
                       }));
  return isOneHot;
}

} // namespace quboc
