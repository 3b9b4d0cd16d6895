// Envelopes, after Dattani and Soteriou. The run that needs the most auxiliaries is cut in two, again and
// again:
//
//   by a factor     m g = min(hi m, g + lo x the number of m's variables that are off), where -lo <= g <= hi
//   by a split      f = f with x = 0, or f with x = 1

#include "passes/qubo/quadratize/envelope.h"

#include "passes/qubo/quadratize/methods.h"

#include <cmath>

namespace quboc {
namespace {

struct Run {
  Branch branch;
  std::size_t auxiliaries;

  explicit Run(Branch given) : branch(std::move(given)) {
    normalize(branch.polynomial);
    auxiliaries = estimateAuxiliaries(branch.polynomial.higher());
  }
};

using Cut = std::array<Run, 2>;

/// Takes the terms that hold `factor` out of the polynomial, and returns what they are without it.
Polynomial extractQuotient(Polynomial& polynomial, std::span<const Var> factor, bool higherOnly) {
  Polynomial quotient;
  std::vector<Var> rest;
  polynomial.terms.eraseIf([&](const Term& term) {
    const std::span<const Var> vars = term.monomial.vars();
    if ((higherOnly && vars.size() < 3) ||
        !std::includes(vars.begin(), vars.end(), factor.begin(), factor.end()))
      return false;
    rest.clear();
    std::set_difference(vars.begin(), vars.end(), factor.begin(), factor.end(), std::back_inserter(rest));
    quotient.addProduct(rest, term.coefficient);
    return true;
  });
  return quotient;
}

Cut cutByFactor(const Branch& branch, std::vector<Var> factor) {
  std::sort(factor.begin(), factor.end());
  Branch whenOff = branch;
  const Polynomial quotient = extractQuotient(whenOff.polynomial, factor, true);
  const auto [low, high] = termwiseRange(quotient.terms);
  Branch whenOn = whenOff;
  whenOff.polynomial.add(Monomial(factor), std::max(high + quotient.constant, Number(0)));
  whenOn.polynomial.add(quotient);
  for (const Var var : factor)
    whenOn.polynomial.add(Polynomial::of(var, -1, 1), std::max(-(low + quotient.constant), Number(0)));
  return {Run(std::move(whenOff)), Run(std::move(whenOn))};
}

Cut cutBySplit(const Branch& branch, Var var) {
  Branch whenOff = branch;
  const Polynomial quotient = extractQuotient(whenOff.polynomial, {&var, 1}, false);
  Branch whenOn = whenOff;
  whenOn.polynomial.add(quotient);
  whenOff.fixed.emplace_back(var, false);
  whenOn.fixed.emplace_back(var, true);
  return {Run(std::move(whenOff)), Run(std::move(whenOn))};
}

/// The variable in the most terms, then the one in the most of those, and so on; each with the number of
/// terms left.
std::vector<std::pair<Var, std::size_t>> commonFactorChain(Terms higher) {
  std::vector<const Monomial*> holders;
  for (const Term& term : higher) holders.push_back(&term.monomial);
  std::vector<std::pair<Var, std::size_t>> chain;
  for (;;) {
    std::map<Var, std::pair<std::size_t, std::size_t>> uses;
    for (const Monomial* monomial : holders)
      for (const Var var : monomial->vars())
        uses[var] = {uses[var].first + 1, uses[var].second + monomial->degree()};
    for (const auto& [var, count] : chain) uses.erase(var);
    if (uses.empty()) return chain;
    const Var next = std::max_element(uses.begin(), uses.end(), [](const auto& a, const auto& b) {
                       return a.second < b.second;
                     })->first;
    std::erase_if(holders, [&](const Monomial* monomial) {
      return !std::binary_search(monomial->vars().begin(), monomial->vars().end(), next);
    });
    chain.emplace_back(next, holders.size());
  }
}

/// The logarithm of the sum of 2^auxiliaries.
double costOf(const Cut& cut) {
  const auto [fewer, more] = std::minmax(cut[0].auxiliaries, cut[1].auxiliaries);
  return static_cast<double>(more) + std::log2(1 + std::exp2(-static_cast<double>(more - fewer)));
}

Cut bestCut(const Branch& branch, bool splitOnly) {
  const std::vector<std::pair<Var, std::size_t>> chain = commonFactorChain(branch.polynomial.higher());
  std::optional<Cut> best;
  const auto consider = [&](Cut cut) {
    if (!best || costOf(cut) < costOf(*best)) best = std::move(cut);
  };
  // Even factors come first, since two odd parts would waste a run. A long polynomial tries only the
  // shortest.
  const std::size_t longest = splitOnly ? 0 : branch.polynomial.terms.size() > 500 ? 2 : chain.size() - 1;
  std::vector<Var> factor;
  for (std::size_t size = 1; size <= longest; ++size) {
    factor.push_back(chain[size - 1].first);
    if (size % 2 == 0 || (size > 1 && chain[size].second < chain[size - 1].second))
      consider(cutByFactor(branch, factor));
  }
  // A split is tried last and loses ties: it cuts a monomial's degree by one, where a factor cuts it by two.
  if (splitOnly || chain[0].second > 1) consider(cutBySplit(branch, chain[0].first));
  return std::move(best.value());
}

} // namespace

std::vector<Branch> findEnvelope(const Polynomial& polynomial, bool splitOnly, std::size_t maxRuns) {
  // Every run that was ever made, with the number of runs at which it appeared and at which it was cut.
  struct Entry {
    Run run;
    std::size_t from, until = SIZE_MAX;
  };
  std::vector<Entry> entries{{Run({polynomial}), 1}};
  std::size_t bestCount = 1;
  double leastCost = HUGE_VAL;
  for (std::size_t count = 1;; ++count) {
    const auto need = [](const Entry& entry) {
      return entry.until == SIZE_MAX ? entry.run.auxiliaries + 1 : 0;
    };
    Entry& worst = *std::max_element(entries.begin(), entries.end(),
                                     [&](const Entry& a, const Entry& b) { return need(a) < need(b); });
    const double cost = std::log2(static_cast<double>(count)) + static_cast<double>(worst.run.auxiliaries);
    if (cost <= leastCost + 1e-9 || worst.run.auxiliaries == 0 || splitOnly) {
      leastCost = cost;
      bestCount = count;
    }
    if (worst.run.auxiliaries == 0 || count == maxRuns) break;
    worst.until = count + 1;
    for (Run& run : bestCut(worst.run.branch, splitOnly)) entries.push_back({std::move(run), count + 1});
  }
  std::vector<Branch> branches;
  for (Entry& entry : entries)
    if (entry.from <= bestCount && bestCount < entry.until) branches.push_back(std::move(entry.run.branch));
  return branches;
}

} // namespace quboc
