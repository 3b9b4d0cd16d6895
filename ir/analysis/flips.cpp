#include "ir/analysis/flips.h"

#include "ir/pair_access.h"
#include "ir/support/parallel.h"

namespace quboc {

[[gnu::flatten]] Locks findLocks(const Problem& problem, int threads) {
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
  if (pairsOf(problem.constraints).empty()) return locks;
  // Bytes keep millions of pairs within the cache.
  std::vector<ByDirection<std::vector<std::uint8_t>>> inPair(threads);
  for (const PairRows& family : pairsOf(problem.constraints)) {
    parallelRanges(family.size(), threads, [&](std::size_t begin, std::size_t end, int worker) {
      for (std::vector<std::uint8_t>& marks : inPair[worker]) marks.resize(problem.variables.size());
      std::uint8_t* const first = inPair[worker][int{family.forbidden[0]}].data();
      std::uint8_t* const second = inPair[worker][int{family.forbidden[1]}].data();
      for (const auto [a, b] : std::span(family.ends.begin() + begin, end - begin)) first[a] = second[b] = 1;
    });
  }
  for (Var var = 0; var < locks.counts.size(); ++var)
    for (const int direction : {0, 1})
      if (std::ranges::any_of(inPair, [&](const auto& seen) {
            return !seen[direction].empty() && seen[direction][var] != 0;
          }))
        ++locks.counts[var][direction];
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
