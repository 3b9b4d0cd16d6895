#include "ir/analysis/useful_bounds.h"

namespace quboc {

void UsefulBounds::addRow(Terms terms, const Interval& wanted, bool isComparison) {
  EndSum lows(-1), highs(1);
  for (const Term& term : terms) {
    const auto [low, high] = rangeOfSum({&term, 1}, boundsOf_);
    lows.add(low);
    highs.add(high);
  }
  const bool isExact = !hasApproximateCoefficient(terms);
  for (const Term& term : terms) {
    if (!term.monomial.isLinear()) {
      for (const Var var : term.monomial.vars()) addUnknown(var);
      continue;
    }
    const bool rises = term.coefficient.sign() == direction_;
    const Number &near = rises ? wanted.low : wanted.high, &far = rises ? wanted.high : wanted.low;
    const bool crosses = isComparison && far.isFinite();
    if (!crosses && !near.isFinite()) continue;
    // The row asks for the most where its other terms are furthest behind.
    const Interval own = rangeOfSum({&term, 1}, boundsOf_);
    const Number others = rises ? lows.without(own.low) : highs.without(own.high);
    Number needed = Number::infinity();
    if (others.isFinite() && isExact) {
      needed = ((crosses ? far : near) - others) / term.coefficient * direction_;
      if (crosses) needed = needed.floor() + 1;
    }
    demands_[term.monomial.first()] = std::max(demands_[term.monomial.first()], needed);
  }
}

void UsefulBounds::addObjectives(std::span<const Terms> objectives, int sign, bool keepsTies) {
  struct Cost {
    /// The first objective that holds the variable decides.
    const Terms* objective = nullptr;
    Number leastSlope = 0, curvature = 0;
  };
  std::vector<Cost> costs(demands_.size());
  for (const Terms& objective : objectives) {
    for (const auto& [monomial, coefficient] : objective) {
      const std::span<const Var> vars = monomial.vars();
      for (std::size_t k = 0; k < vars.size(); ++k) {
        Cost& cost = costs[vars[k]];
        if (cost.objective == nullptr) cost.objective = &objective;
        if (cost.objective != &objective) continue;
        if (monomial.isLinear())
          cost.leastSlope += coefficient * sign * direction_;
        else if (!monomial.isQuadratic())
          addUnknown(vars[k]);
        else if (vars[0] == vars[1])
          cost.curvature = coefficient * sign;
        else
          cost.leastSlope += scaled(boundsOf_(vars[1 - k]), coefficient * sign * direction_).low;
      }
    }
  }
  for (Var var = 0; var < costs.size(); ++var) {
    const auto& [objective, slope, curvature] = costs[var];
    // A parabola is worth following up to its vertex.
    if (curvature.sign() > 0 && slope.isFinite())
      demands_[var] = std::max(demands_[var], -slope / (curvature * 2));
    else if (curvature.sign() < 0 || slope.sign() < (keepsTies ? 1 : 0))
      addUnknown(var);
  }
}

} // namespace quboc
