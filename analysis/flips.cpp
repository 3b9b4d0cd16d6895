#include "analysis/flips.h"

namespace quboc {

[[gnu::flatten]] Locks findLocks(const Problem& problem) {
  Locks locks{{}, LargeVector<ByDirection<std::uint32_t>>(problem.variables.size())};
  for (const Row& row : problem.constraints.rows) {
    const Terms terms = problem.constraints.terms(row);
    const auto [low, high] = termwiseRange(terms);
    const Locks::Sides sides{high > row.upper, row.lower > low && row.form != Form::Direct};
    locks.sides.push_back(sides);
    for (const auto& [monomial, coefficient] : terms) {
      const std::size_t raises = coefficient.sign() > 0 ? 1 : 0;
      for (const Var var : monomial.vars()) {
        locks.counts[var][raises] += sides.upper ? 1 : 0;
        locks.counts[var][1 - raises] += sides.lower ? 1 : 0;
      }
    }
  }
  // Bytes keep millions of pairs within the cache.
  ByDirection<std::vector<std::uint8_t>> inPair;
  for (const PairRows& family : problem.constraints.pairs) {
    for (std::vector<std::uint8_t>& marks : inPair) marks.resize(problem.variables.size());
    std::uint8_t* const first = inPair[int{family.forbidden[0]}].data();
    std::uint8_t* const second = inPair[int{family.forbidden[1]}].data();
    for (const auto [a, b] : family.ends) first[a] = second[b] = 1;
  }
  for (const int direction : {0, 1})
    for (Var var = 0; var < inPair[direction].size(); ++var)
      locks.counts[var][direction] += inPair[direction][var];
  return locks;
}

std::vector<ByDirection<Number>> findFlipCosts(const Problem& problem) {
  std::vector<ByDirection<Number>> costs;
  reserveLarge(costs, problem.variables.size());
  for (const auto& [negative, positive] : problem.objective.productSums(problem.variables.size()))
    costs.push_back({-negative, positive});
  for (const auto& [monomial, coefficient] : problem.objective.linear()) {
    costs[monomial.first()][0] -= coefficient;
    costs[monomial.first()][1] += coefficient;
  }
  return costs;
}

} // namespace quboc
