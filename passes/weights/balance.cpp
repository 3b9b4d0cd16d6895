// An annealer freezes the stiff rows first, and a soft row on the same bits then never gets its turn. A row's
// stiffness at a bit is what one flip of it costs from a state that meets the row. Raising a weight keeps it
// proved.

#include "passes/weights/rules.h"

namespace quboc {
namespace {

Number stiffnessOf(const Row& row, const Term& term) {
  const Number square = row.weight * term.coefficient * term.coefficient;
  return row.lower == row.upper ? square : square / 2;
}

} // namespace

void balanceWeights(Problem& problem) {
  Constraints& constraints = problem.constraints;
  std::vector<Number> greatest(problem.variables.size());
  const auto forEachBit = [&](const Row& row, auto visit) {
    for (const Term& term : constraints.terms(row))
      if (term.monomial.isLinear() && row.form == Form::Open)
        visit(greatest[term.monomial.first()], stiffnessOf(row, term));
  };
  for (const Row& row : constraints.rows)
    forEachBit(row, [](Number& most, const Number& own) { most = std::max(most, own); });
  std::vector<Number> ratios;
  for (Row& row : constraints.rows) {
    ratios.clear();
    forEachBit(row, [&](const Number& most, const Number& own) { ratios.push_back(most / own); });
    if (ratios.empty() || row.rule != Rule::Constant) continue;
    const auto median = ratios.begin() + static_cast<std::ptrdiff_t>((ratios.size() - 1) / 2);
    std::nth_element(ratios.begin(), median, ratios.end());
    row.weight = (row.weight * *median).floor();
  }
}

} // namespace quboc
