// The gap certificate: a feasible point for its upper side, and multipliers for its lower one.

#include "ir/check/claims.h"

namespace quboc {

std::vector<Number> checkGap(const Claims& claims, const Gap& gap, Keep keep) {
  if (gap.multipliers.size() != claims.rows.size() || gap.cuts.size() != claims.rows.size())
    fault("the gap lacks some multipliers");
  std::vector<Number> point(claims.problem.variables.size());
  for (const Var var : gap.point) point[var] = 1;
  if (evaluate(claims.problem.objective, point) > gap.upper) fault("the gap's point is worse than it claims");
  // Everything is multiplied by this, so that the sums are of integers.
  Number unit = 2;
  for (std::size_t row = 0; row < claims.rows.size(); ++row) {
    const Number value = evaluate(claims.terms(row), point), &multiplier = gap.multipliers[row];
    claims.require(value >= claims.boundsOf(row).low && value <= claims.boundsOf(row).high, row,
                   "the gap's point violates it");
    if (!multiplier.isSmall()) unit = lcm(unit, multiplier.denominator());
    // An optimum leaves the row at most (upper - lower) / |multiplier| of room.
    claims.require(gap.cuts[row].isZero() ||
                       (keep != Keep::Feasible && gap.cuts[row].sign() > 0 &&
                        (claims.rows[row].upper - claims.rows[row].lower + 1) * multiplier.abs() >
                            gap.upper - gap.lower),
                   row, "its cut may lose a solution that must be kept");
  }

  // A linear function below f: a product is at least 0, and at most the mean of its factors.
  Number constant = claims.problem.objective.constant() * unit;
  std::vector<Number> slopes(point.size());
  for (const auto& [monomial, coefficient] : claims.problem.objective.expanded().terms) {
    if (!monomial.isLinear() && coefficient.sign() > 0) continue;
    const Number share = coefficient * unit / static_cast<std::int64_t>(monomial.degree());
    for (const Var var : monomial.vars()) slopes[var] += share;
  }
  const auto least = [&] {
    Number sum = constant;
    for (const Number& slope : slopes)
      if (slope.sign() < 0) sum += slope;
    return sum / unit;
  };
  if (least() < gap.plainLower) fault("the objective can be below the gap's plain lower bound");
  for (std::size_t row = 0; row < claims.rows.size(); ++row) {
    if (gap.multipliers[row].isZero()) continue;
    const Number multiplier = gap.multipliers[row] * unit;
    claims.require(isLinear(claims.terms(row)), row, "it has a multiplier, and is not linear");
    constant -= multiplier * (multiplier.sign() > 0 ? claims.rows[row].upper : claims.rows[row].lower);
    for (const Term& term : claims.terms(row)) slopes[term.monomial.first()] += multiplier * term.coefficient;
  }
  if (least() < gap.lower) fault("the multipliers do not give the gap's lower bound");
  for (Number& slope : slopes) slope = slope / unit;
  return slopes;
}

} // namespace quboc
