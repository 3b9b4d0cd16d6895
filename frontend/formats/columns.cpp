#include "frontend/formats/columns.h"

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
  Number room = bound;
  std::size_t unbounded = 0;
  for (const Term& term : terms) {
    const Interval range = rangeOfTerm(term, columns);
    if (least.emplace_back(sign > 0 ? range.low : -range.high).isFinite())
      room -= least.back();
    else
      ++unbounded;
  }
  bool gained = false;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto& [monomial, coefficient] = terms[k];
    const Var var = monomial.vars()[0];
    const bool positive = coefficient.sign() == sign,
               isSquare = monomial.isQuadratic() && monomial.second() == var;
    if (unbounded > (least[k].isFinite() ? 0U : 1U) ||
        !(monomial.isLinear() || (isSquare && positive && columns[var].isInteger)))
      continue;
    Number limit = (least[k].isFinite() ? room + least[k] : room) / (coefficient * sign);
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

/// How far the rows can push a column up (sign 1) or down (-1), in that direction. Infinite if there is no
/// end.
void noteDemands(Terms terms, const Row& row, int sign, std::span<const Column> columns,
                 std::vector<Number>& demands) {
  std::array<Number, 2> finite;
  std::array<std::size_t, 2> unbounded{};
  for (const Term& term : terms) {
    const auto [low, high] = rangeOfTerm(term, columns);
    for (const int side : {0, 1})
      if (const Number& end = side == 0 ? low : high; end.isFinite())
        finite[side] += end;
      else
        ++unbounded[side];
  }
  for (const Term& term : terms) {
    if (!term.monomial.isLinear()) {
      for (const Var var : term.monomial.vars()) demands[var] = Number::infinity();
      continue;
    }
    // The row pushes hardest where its other terms are furthest from that bound.
    const bool fromBelow = term.coefficient.sign() == sign;
    const Number& bound = fromBelow ? row.lower : row.upper;
    if (!bound.isFinite()) continue;
    const Interval own = rangeOfTerm(term, columns);
    const Number& end = fromBelow ? own.low : own.high;
    const int side = fromBelow ? 0 : 1;
    Number& demand = demands[term.monomial.first()];
    if (unbounded[side] > (end.isFinite() ? 0U : 1U))
      demand = Number::infinity();
    else
      demand =
          std::max(demand, (bound - finite[side] + (end.isFinite() ? end : 0)) / term.coefficient * sign);
  }
}

/// The same for the objective, to be minimized: up to its vertex if it is a parabola in the column.
void noteObjectiveDemands(Terms terms, int costSign, int sign, std::span<const Column> columns,
                          std::vector<Number>& demands) {
  std::vector<Number> leastSlopes(columns.size()), curvatures(columns.size());
  for (const auto& [monomial, coefficient] : terms) {
    const auto vars = monomial.vars();
    const Number cost = coefficient * costSign;
    if (monomial.isLinear()) {
      leastSlopes[vars[0]] += cost * sign;
    } else if (!monomial.isQuadratic()) {
      for (const Var var : vars) demands[var] = Number::infinity();
    } else if (vars[0] == vars[1]) {
      curvatures[vars[0]] = cost;
    } else {
      for (const int own : {0, 1}) {
        const Column& other = columns[vars[1 - own]];
        leastSlopes[vars[own]] += scaled({other.lower, other.upper}, cost * sign).low;
      }
    }
  }
  for (Var var = 0; var < columns.size(); ++var) {
    const Number &slope = leastSlopes[var], &curvature = curvatures[var];
    if (curvature.sign() > 0 && slope.isFinite())
      demands[var] = std::max(demands[var], -slope / (curvature * 2));
    else if (curvature.sign() < 0 || slope.sign() < 0)
      demands[var] = Number::infinity();
  }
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
    std::vector<Number> demands;
    bool isAnyOpen = false;
    for (Var var = 0; var < columns.size(); ++var) {
      isAnyOpen = isAnyOpen || isOpen(sideOf(var));
      demands.push_back(hasOtherCost[var] ? Number::infinity() : -Number::infinity());
    }
    if (!isAnyOpen) continue;
    noteObjectiveDemands(problem.objective.listed().terms, problem.sense == Sense::Minimize ? 1 : -1, sign,
                         columns, demands);
    for (const Constraints* constraints : {&problem.constraints, &conditional})
      for (const Row& row : constraints->rows)
        noteDemands(constraints->terms(row), row, sign, columns, demands);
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
