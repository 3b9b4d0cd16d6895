// Repairs an infeasible state with the flips that the certificates list.

#include "driver/verify/verify.h"
#include "passes/search/solution.h"

namespace quboc {
namespace {

Number violationOf(const Constraints& constraints, const Row& row, std::span<const Number> point) {
  return excess(evaluate(constraints.terms(row), point), row.lower, row.upper);
}

void turnOffGroupOf(Var target, const Constraints& constraints, std::vector<Number>& point) {
  const auto isGroup = [&](const Row& row) {
    return row.lower == row.upper && std::ranges::find(constraints.terms(row), Monomial(target),
                                                       &Term::monomial) != constraints.terms(row).end();
  };
  if (const Row* group = std::ranges::find_if(constraints.rows, isGroup); group != constraints.rows.end())
    for (const Term& term : constraints.terms(*group)) point[term.monomial.first()] = 0;
}

/// Makes the flips and moves that bring the row nearer to its bounds, and returns whether there was one.
bool ease(const ir::Qubo& model, std::size_t index, std::vector<Number>& point) {
  const Constraints& constraints = model.problem.constraints;
  const Certificate& certificate = model.proof.certificates[index];
  const Number first = violationOf(constraints, constraints.rows[index], point);
  Number last = first;
  for (std::uint32_t position = 0; position < certificate.size && !last.isZero(); ++position) {
    const auto [var, negated] = model.proof.literalsOf(certificate)[position];
    const bool isTarget = position + certificate.targets >= certificate.size;
    std::vector<Number> moved = point;
    if (isTarget) turnOffGroupOf(var, constraints, moved);
    moved[var] = int{negated || isTarget};
    if (const Number now = violationOf(constraints, constraints.rows[index], moved); now < last) {
      last = now;
      point = std::move(moved);
    }
  }
  return last < first;
}

/// Keeps the cells that are on as far as they form a partial assignment, and then fills each empty row with
/// its cheapest free cell.
void completeGrids(const ir::Qubo& model, std::vector<Number>& point) {
  const Constraints& constraints = model.problem.constraints;
  std::vector<std::vector<std::size_t>> linesOf(point.size());
  for (std::size_t row = 0; row < constraints.rows.size(); ++row)
    if (model.proof.certificates[row].grid != 0)
      for (const Term& term : constraints.terms(constraints.rows[row]))
        linesOf[term.monomial.first()].push_back(row);
  std::vector<bool> filled(constraints.rows.size());
  const auto fits = [&](Var var) {
    return std::ranges::none_of(linesOf[var], [&](std::size_t line) { return filled[line]; });
  };
  const auto place = [&](Var var) {
    point[var] = 1;
    for (const std::size_t line : linesOf[var]) filled[line] = true;
  };
  for (Var var = 0; var < point.size(); ++var)
    if (!point[var].isZero()) fits(var) ? place(var) : void(point[var] = 0);
  for (std::size_t row = 0; row < filled.size(); ++row) {
    if (model.proof.certificates[row].grid == 0 || model.proof.certificates[row].isColumn || filled[row])
      continue;
    std::vector<std::pair<Number, Var>> costs;
    for (const Term& term : constraints.terms(constraints.rows[row])) {
      const Var var = term.monomial.first();
      if (!fits(var)) continue;
      point[var] = 1;
      costs.emplace_back(evaluate(model.problem.objective, point), var);
      point[var] = 0;
    }
    if (!costs.empty()) place(std::ranges::min(costs).second);
  }
}

} // namespace

std::optional<std::vector<Number>> followCertificates(const ir::Qubo& weighed, std::vector<Number> point) {
  const Problem& problem = weighed.problem;
  for (std::size_t row = 0; row < problem.constraints.rows.size(); ++row)
    if (const Rule rule = weighed.proof.certificates[row].rule; rule == Rule::Repair || rule == Rule::Move)
      while (ease(weighed, row, point)) {
      }
  completeGrids(weighed, point);
  const std::optional<Gap>& gap = weighed.proof.gap;
  if (problem.constraints.holdAt(point) && (!gap || evaluate(problem.objective, point) <= gap->upper))
    return point;
  if (!gap) return {};
  std::ranges::fill(point, 0);
  for (const Var var : gap->point) point[var] = 1;
  return point;
}

} // namespace quboc
