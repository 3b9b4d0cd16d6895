#include "passes/rows.h"

namespace quboc {

RowState tighten(Constraints& constraints, Row& row) {
  const std::span<Term> terms = constraints.terms(row);
  Number divisor;
  for (const Term& term : terms)
    if (divisor != 1 || !term.coefficient.isSmall())
      divisor = divisor.isZero() ? term.coefficient.abs() : gcd(divisor, term.coefficient);
  if (divisor != 1 && !terms.empty()) {
    for (Term& term : terms) term.coefficient = term.coefficient / divisor;
    row.lower = row.lower / divisor;
    row.upper = row.upper / divisor;
  }
  const auto [low, high] = termwiseRange(terms);
  row.lower = row.lower.isFinite() ? std::max(row.lower.ceil(), low) : low;
  row.upper = row.upper.isFinite() ? std::min(row.upper.floor(), high) : high;
  if (row.lower > row.upper) return RowState::NeverHolds;
  return row.lower == low && row.upper == high ? RowState::AlwaysHolds : RowState::Open;
}

void reportInfeasible(const Model& model, const Row& row, const std::string& note) {
  const Constraints& constraints = model.problem.constraints;
  const std::string name = shown(constraints.name(row));
  if (std::find(model.caveats.begin(), model.caveats.end(), roundedRowsCaveat) != model.caveats.end())
    model.fail(constraints.origin(row),
               fmt::format("constraint {} cannot hold once the constraints are rounded", name),
               "the model itself may be feasible: raise --precision");
  throw Error(Status::Infeasible,
              model.diagnostic(constraints.origin(row), "error",
                               fmt::format("the model is infeasible: constraint {} cannot hold", name),
                               note));
}

} // namespace quboc
