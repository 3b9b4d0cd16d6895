#include "frontend/formats/columns.h"
#include "ir/analysis/useful_bounds.h"

namespace quboc {
namespace {

Interval rangeOfTerm(const Term& term, std::span<const Column> columns) {
  return rangeOfSum({&term, 1}, [&](Var var) { return Interval{columns[var].lower, columns[var].upper}; });
}

/// Which bounds of a variable the file leaves open.
struct Open {
  bool lower, upper;
};

/// Uses sign x terms <= bound. Returns whether a variable gained a bound that it lacked.
bool propagate(Terms terms, int sign, const Number& bound, std::span<Column> columns,
               const std::vector<Open>& open) {
  if (!bound.isFinite()) return false;
  std::vector<Number> least;
  EndSum total(-1);
  for (const Term& term : terms) {
    const Interval range = rangeOfTerm(term, columns);
    total.add(least.emplace_back(sign > 0 ? range.low : -range.high));
  }
  bool gained = false;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto& [monomial, coefficient] = terms[k];
    const Var var = monomial.vars()[0];
    const bool positive = coefficient.sign() == sign,
               isSquare = monomial.isQuadratic() && monomial.second() == var;
    if (!total.without(least[k]).isFinite() ||
        !(monomial.isLinear() || (isSquare && positive && columns[var].isInteger)))
      continue;
    Number limit = (bound - total.without(least[k])) / (coefficient * sign);
    if (isSquare) limit = std::max(limit, Number(0)).sqrt();
    if (limit.abs() > greatestIntegerBound) continue;
    Column& column = columns[var];
    // A bound that crosses the other leaves one value, and the rows then prove the model infeasible.
    if (positive && open[var].upper) {
      gained = gained || (isOpen(column.upper) && !isOpen(limit));
      column.upper = std::max(column.lower, std::min(column.upper, column.isInteger ? limit.floor() : limit));
    }
    if ((isSquare || !positive) && open[var].lower) {
      gained = gained || (isOpen(column.lower) && !isOpen(limit));
      column.lower =
          std::min(column.upper,
                   std::max(column.lower, !column.isInteger ? limit : (isSquare ? -limit : limit).ceil()));
    }
  }
  return gained;
}

} // namespace

bool isOpen(const Number& bound) { return !bound.isFinite() || bound.abs() >= greatestExactInteger / 2; }

Interval rangeOver(const Polynomial& polynomial, std::span<const Column> columns) {
  return shifted(rangeOfSum(polynomial.terms,
                            [&](Var var) {
                              return Interval{columns[var].lower, columns[var].upper};
                            }),
                 polynomial.constant);
}

void deriveBounds(const Constraints& constraints, std::span<Column> columns) {
  std::vector<Open> open;
  for (const Column& column : columns) open.push_back({isOpen(column.lower), isOpen(column.upper)});
  if (std::ranges::none_of(open, [](const Open& ends) { return ends.lower || ends.upper; })) return;
  std::vector<const Row*> rows;
  const auto holdsOpen = [&](const Term& term) {
    const Open& ends = open[term.monomial.vars()[0]];
    return ends.lower || ends.upper;
  };
  for (const Row& row : constraints.rows)
    if (std::ranges::any_of(constraints.terms(row), holdsOpen)) rows.push_back(&row);
  // Back and forth, so that a chain of rows is followed in either direction. The last rounds only tighten.
  constexpr int idleRounds = 4, mostRounds = 200;
  for (int round = 0, idle = 0; idle < idleRounds && round < mostRounds; ++round, ++idle) {
    for (const Row* row : rows)
      for (const int sign : {1, -1})
        if (propagate(constraints.terms(*row), sign, sign > 0 ? row->upper : -row->lower, columns, open))
          idle = 0;
    std::reverse(rows.begin(), rows.end());
  }
}

bool closeIdleSides(const Problem& problem, const Constraints& conditional, std::span<Column> columns,
                    const std::vector<bool>& hasOtherCost) {
  bool closed = false;
  for (const int sign : {1, -1}) {
    const auto sideOf = [&](Var var) -> Number& {
      return sign > 0 ? columns[var].upper : columns[var].lower;
    };
    const auto floorOf = [&](Var var) { return sign > 0 ? columns[var].lower : -columns[var].upper; };
    if (std::ranges::none_of(
            columns, [&](const Column& column) { return isOpen(sign > 0 ? column.upper : column.lower); }))
      continue;
    const auto boundsOf = [&](Var var) { return Interval{columns[var].lower, columns[var].upper}; };
    UsefulBounds demands(columns.size(), boundsOf, sign);
    for (Var var = 0; var < columns.size(); ++var)
      if (hasOtherCost[var]) demands.addUnknown(var);
    demands.addObjectives(std::array{Terms(problem.objective.listed().terms)}, signOf(problem.sense), false);
    for (const Constraints* constraints : {&problem.constraints, &conditional})
      for (const Row& row : constraints->rows)
        demands.addRow(constraints->terms(row), {row.lower, row.upper});
    for (Var var = 0; var < columns.size(); ++var) {
      if (!isOpen(sideOf(var))) continue;
      // Where nothing holds it, any value will do.
      const bool isIdle = demands[var] == -Number::infinity() && isOpen(floorOf(var));
      Number end = std::max(isIdle ? 0 : demands[var], floorOf(var));
      if (end.isFinite()) end = end.ceil();
      if (end >= sideOf(var) * sign) continue;
      sideOf(var) = end * sign;
      closed = true;
    }
  }
  return closed;
}

} // namespace quboc
