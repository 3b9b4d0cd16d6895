#include "passes/reduce/precheck.h"

#include "passes/reduce/dominance.h"
#include "support/parallel.h"

namespace quboc {

namespace {

/// The sums of a `Node`, with its widest edge of each sign.
struct Extent {
  std::int64_t positive = 0, negative = 0, greatest = 0, least = 0;

  void add(std::int64_t value) {
    if (value > 0) {
      positive += value;
      greatest = std::max(greatest, value);
    } else {
      negative += value;
      least = std::min(least, value);
    }
  }
  void add(const Extent& other) {
    *this = {positive + other.positive, negative + other.negative, std::max(greatest, other.greatest),
             std::min(least, other.least)};
  }
};

constexpr std::int64_t greatestTotal = std::int64_t{1} << 58;

struct Extents {
  LargeVector<Extent> byVariable;
  /// The sum of the couplings' sizes, or at least `greatestTotal`.
  std::int64_t total = greatestTotal;
};

Extents extentsOf(Terms couplings, std::size_t size) {
  LargeVector<Extent> extents(size);
  std::int64_t sum = 0;
  for (std::size_t next = 0; next < couplings.size();) {
    const Var row = couplings[next].monomial.first();
    Extent own;
    for (; next < couplings.size() && couplings[next].monomial.first() == row; ++next) {
      prefetchBeyond(&couplings[next]);
      const std::int64_t value = couplings[next].coefficient.small();
      if (!couplings[next].coefficient.isSmall() || (sum += std::abs(value)) >= greatestTotal) return {};
      own.add(value);
      extents[couplings[next].monomial.second()].add(value);
    }
    extents[row].add(own);
  }
  return {std::move(extents), sum};
}

} // namespace

ReductionPrecheck precheckReductions(const Polynomial& energy, std::size_t size, bool strict, int threads) {
  const std::vector<Extents> parts =
      scanInParts(energy.quadratic(), size, threads, [&](Terms part) { return extentsOf(part, size); });
  Number total;
  for (const Extents& part : parts) total += part.total;
  std::vector<std::int64_t> linear(size);
  for (const Term& term : energy.linear()) {
    if (!term.coefficient.isSmall()) return {};
    total += term.coefficient.abs();
    linear[term.monomial.first()] = term.coefficient.small();
  }
  if (!total.isSmall() || total >= greatestTotal) return {};

  const AtMost atMost{strict};
  ReductionPrecheck precheck{.fits = true, .symmetric = true};
  bool someWouldLeave = false, someWouldJoin = false;
  for (Var var = 0; var < size; ++var) {
    Extent extent;
    for (const Extents& part : parts) extent.add(part.byVariable[var]);
    const QuboGraph::Node node{linear[var], extent.positive, extent.negative};
    precheck.symmetric = precheck.symmetric && node.gainOn() == node.gainOff();
    // A rule on a positive edge needs one end that gives way in each direction.
    someWouldLeave = someWouldLeave || atMost(node.gainOn(), extent.greatest);
    someWouldJoin = someWouldJoin || atMost(node.gainOff(), extent.greatest);
    precheck.rulesMayApply =
        precheck.rulesMayApply || atMost(std::min(node.gainOn(), node.gainOff()), -extent.least);
  }
  precheck.rulesMayApply = precheck.rulesMayApply || (someWouldLeave && someWouldJoin);
  return precheck;
}

} // namespace quboc
