// The gap rule's certificate. With violations v, f is at least L - sum of |multiplier| x v, so a weight above
// U - L + |multiplier| puts every state that violates its row above the feasible value U.
//
// Doubles guide the searches, and may be as wrong as they like: U and L are then computed exactly.

#include "passes/penalty/weights/gap.h"
#include "ir/support/parallel.h"
#include "passes/search/local_search.h"

#include <cmath>

namespace quboc {
namespace {

/// The terms that the search for a feasible point visits on a model of middle size: about half a millisecond.
constexpr std::size_t gapSearchWork = 60'000;

/// Multipliers and the lower bound are multiples of one over this.
constexpr std::int64_t resolution = std::int64_t{1} << 32;

/// Linear coefficients, times `resolution`, whose sum over the bits that are on never exceeds f less its
/// constant.
std::vector<Number> linearUnderestimate(const Problem& problem) {
  std::vector<Number> costs(problem.variables.size());
  for (const auto& [monomial, coefficient] : problem.objective.expanded().terms) {
    if (!monomial.isLinear() && coefficient.sign() > 0) continue;
    // A product is at most the mean of its factors.
    const Number share = floorDivide(coefficient * resolution, static_cast<std::int64_t>(monomial.degree()));
    for (const Var var : monomial.vars()) costs[var] += share;
  }
  return costs;
}

/// Maximizes the Lagrangian bound over the multipliers of the linear rows.
class DualAscent {
public:
  DualAscent(const Problem& problem, const std::vector<Number>& costs)
      : multipliers(problem.constraints.rows.size()) {
    reserveLarge(reduced, costs.size());
    for (const Number& cost : costs) reduced.push_back(cost.toDouble() / resolution);
    const Constraints& constraints = problem.constraints;
    entries_ = Groups<Entry>(multipliers.size(), [&](auto add) {
      for (std::size_t row = 0; row < multipliers.size(); ++row)
        if (const Terms terms = constraints.terms(constraints.rows[row]); isLinear(terms))
          for (const Term& term : terms) add(row, Entry{term.monomial.first(), term.coefficient.toDouble()});
    });
    for (const Row& row : constraints.rows) bounds_.push_back({row.lower.toDouble(), row.upper.toDouble()});
  }

  std::vector<double> multipliers, reduced;

  [[nodiscard]] std::size_t size() const { return entries_.itemCount() + reduced.size() + 1; }

  /// Gives each row in turn its best multiplier. For a single row, that is the optimum of the linear
  /// relaxation.
  void sweep() {
    for (std::size_t row = 0; row < multipliers.size(); ++row) {
      if (entries_[row].empty()) continue;
      move(row, 0);
      const double up = bestStep(row, 1);
      move(row, up > 0 ? up : -bestStep(row, -1));
    }
  }

  /// Polyak's steps towards a known feasible value, ending at the best multipliers seen.
  void subgradient(double target, std::size_t steps) {
    std::vector<double> best = multipliers, direction(multipliers.size());
    double highest = value(), length = 1;
    for (std::size_t step = 0, stalled = 0; step < steps && highest < target; ++step) {
      double norm = 0;
      for (std::size_t row = 0; row < direction.size(); ++row) {
        const auto [slope, scale] = slopeOf(row);
        direction[row] = slope / scale;
        norm += slope * direction[row];
      }
      if (!(norm > 0)) break;
      const double stride = length * (target - value()) / norm;
      for (std::size_t row = 0; row < direction.size(); ++row) {
        const double next = multipliers[row] + stride * direction[row];
        const bool crossesZero = next * multipliers[row] < 0 && bounds_[row][0] != bounds_[row][1];
        if (direction[row] != 0) move(row, crossesZero ? 0 : next);
      }
      if (const double now = value(); now > highest) {
        highest = now;
        best = multipliers;
        stalled = 0;
      } else if (++stalled % (1 + steps / 24) == 0) {
        length *= 0.6;
      }
    }
    for (std::size_t row = 0; row < best.size(); ++row) move(row, best[row]);
  }

private:
  struct Entry {
    Var var;
    double coefficient;
  };

  void move(std::size_t row, double multiplier) {
    for (const auto [var, coefficient] : entries_[row])
      reduced[var] += (multiplier - multipliers[row]) * coefficient;
    multipliers[row] = multiplier;
  }

  [[nodiscard]] double value() const {
    double total = 0;
    for (const double cost : reduced) total += std::min(cost, 0.0);
    for (std::size_t row = 0; row < bounds_.size(); ++row)
      total -= multipliers[row] * bounds_[row][multipliers[row] > 0 ? 1 : 0];
    return total;
  }

  /// A subgradient's entry for the row, and the row's squared length.
  [[nodiscard]] std::pair<double, double> slopeOf(std::size_t row) const {
    double activity = 0, squares = 0;
    for (const auto [var, coefficient] : entries_[row]) {
      activity += reduced[var] < 0 ? coefficient : 0;
      squares += coefficient * coefficient;
    }
    if (entries_[row].empty()) return {0, 1};
    const auto [lower, upper] = bounds_[row];
    return {activity - (multipliers[row] > 0   ? upper
                        : multipliers[row] < 0 ? lower
                                               : std::clamp(activity, lower, upper)),
            squares};
  }

  /// How far the multiplier can go from 0, in the direction of `sign`, while the bound still rises.
  double bestStep(std::size_t row, double sign) {
    double slope = -sign * bounds_[row][sign > 0 ? 1 : 0];
    kinks_.clear();
    for (const auto [var, coefficient] : entries_[row]) {
      const double rate = sign * coefficient, cost = reduced[var];
      if (cost < 0 || (cost == 0 && rate < 0)) slope += rate;
      if (cost * rate < 0) kinks_.emplace_back(-cost / rate, std::abs(rate));
    }
    if (slope <= 0 || kinks_.empty()) return 0;
    std::sort(kinks_.begin(), kinks_.end());
    for (const auto& [position, drop] : kinks_)
      if ((slope -= drop) <= 0) return position;
    return kinks_.back().first;
  }

  Groups<Entry> entries_;
  std::vector<std::array<double, 2>> bounds_;
  std::vector<std::pair<double, double>> kinks_;
};

/// A small share of the work that building the penalties takes.
std::size_t searchBudget(const Problem& problem) {
  std::size_t couplings = problem.objective.termCount();
  for (const Row& row : problem.constraints.rows) couplings += std::size_t{row.size} * row.size / 2;
  return std::min<std::size_t>(2000 * problem.variables.size(), gapSearchWork) +
         std::min<std::size_t>(couplings / 8, 1'000'000);
}

/// The upper side of the gap.
std::optional<Gap> findFeasiblePoint(const Problem& problem, const SearchIndex& index, const Bits& start,
                                     std::size_t budget) {
  LocalSearch search(index, start, 1);
  if (!search.repair(4 * budget + 8 * problem.constraints.termCount())) return {};
  search.descend();
  search.anneal(budget, 0.05);
  const std::vector<Number> point(search.bits().begin(), search.bits().end());
  if (!problem.constraints.holdAt(point)) return {};
  Gap gap{.upper = evaluate(problem.objective, point)};
  for (Var var = 0; var < point.size(); ++var)
    if (!point[var].isZero()) gap.point.push_back(var);
  return gap;
}

Number leastValue(const std::vector<Number>& costs, Number constant) {
  for (const Number& cost : costs)
    if (cost.sign() < 0) constant += cost;
  return constant / resolution;
}

} // namespace

std::optional<Gap> findGap(const Problem& problem, const std::optional<std::vector<Var>>& start,
                           std::size_t effort, int threads) {
  std::vector<Number> costs = linearUnderestimate(problem);
  std::optional<DualAscent> ascent;
  std::optional<SearchIndex> flips;
  parallelPair(
      threadsForWork(problem.constraints.termCount(), threads), [&] { flips.emplace(problem); },
      [&] { ascent.emplace(problem, costs).sweep(); });
  DualAscent& dual = ascent.value();
  Bits bits;
  // Ties at zero stay off, whichever way rounding has moved them.
  for (const double cost : dual.reduced) bits.push_back(!start && cost < -1e-6 ? 1 : 0);
  if (start)
    for (const Var var : *start) bits[var] = 1;
  const std::size_t usual = searchBudget(problem),
                    budget = usual + (effort - 1) * std::min(usual, gapSearchWork);
  std::optional<Gap> found = findFeasiblePoint(problem, flips.value(), bits, budget);
  if (!found) return {};
  Gap& gap = *found;
  if (dual.multipliers.size() > 1) {
    dual.subgradient((gap.upper - problem.objective.constant()).toDouble(),
                     std::min<std::size_t>(4 * budget / dual.size(), 300));
    dual.sweep();
  }

  Number constant = problem.objective.constant() * resolution;
  gap.plainLower = leastValue(costs, constant);
  gap.cuts.resize(dual.multipliers.size());
  for (std::size_t index = 0; index < dual.multipliers.size(); ++index) {
    const Row& row = problem.constraints.rows[index];
    const double estimate = dual.multipliers[index] * resolution;
    const Number multiplier =
        estimate != 0 && std::abs(estimate) < 1e100 ? Number::exactly(std::round(estimate)) : 0;
    gap.multipliers.push_back(multiplier / resolution);
    if (multiplier.isZero()) continue;
    constant -= multiplier * (multiplier.sign() > 0 ? row.upper : row.lower);
    for (const Term& term : problem.constraints.terms(row))
      costs[term.monomial.first()] += multiplier * term.coefficient;
  }
  gap.lower = leastValue(costs, constant);
  return found;
}

Number roomAtOptima(const Gap& gap, std::size_t row) {
  return ((gap.upper - gap.lower) / gap.multipliers[row].abs()).floor();
}

void makeCuts(Constraints& constraints, const Gap& gap, int sign) {
  for (std::size_t index = 0; index < gap.cuts.size(); ++index) {
    if (gap.cuts[index].isZero()) continue;
    if (gap.multipliers[index].sign() > 0)
      constraints.rows[index].lower += gap.cuts[index] * sign;
    else
      constraints.rows[index].upper -= gap.cuts[index] * sign;
  }
}

std::vector<Number> reducedCosts(const Problem& problem, const Gap& gap) {
  std::vector<Number> costs = linearUnderestimate(problem);
  for (std::size_t row = 0; row < gap.multipliers.size(); ++row)
    if (const Number multiplier = gap.multipliers[row] * resolution; !multiplier.isZero())
      for (const Term& term : problem.constraints.terms(problem.constraints.rows[row]))
        costs[term.monomial.first()] += multiplier * term.coefficient;
  for (Number& cost : costs) cost = cost / resolution;
  return costs;
}

} // namespace quboc
