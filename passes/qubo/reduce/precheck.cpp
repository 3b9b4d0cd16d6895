#include "passes/qubo/reduce/precheck.h"

#include "ir/algebra/coupling_statistics.h"
#include "passes/qubo/reduce/dominance.h"

namespace quboc {

ReductionPrecheck precheckReductions(const Energy& energy, std::size_t size, bool strict, int threads) {
  const CouplingStatistics& statistics = energy.statistics(threads, true);
  if (!statistics.isSmall) return {};
  Number total = statistics.sums.high - statistics.sums.low;
  std::vector<std::int64_t> linear(size);
  for (const Term& term : energy.linear()) {
    if (!term.coefficient.isSmall()) return {};
    total += term.coefficient.abs();
    linear[term.monomial.first()] = term.coefficient.small();
  }
  if (!total.isSmall() || total >= CouplingStatistics::greatestTotal) return {};

  const AtMost atMost{strict};
  ReductionPrecheck precheck{.fits = true, .symmetric = true};
  bool someWouldLeave = false, someWouldJoin = false;
  for (Var var = 0; var < size; ++var) {
    const CouplingStatistics::Extent extent =
        var < statistics.extents.size() ? statistics.extents[var] : CouplingStatistics::Extent();
    const QuboGraph::Node node{linear[var], extent.positive, extent.negative};
    precheck.symmetric = precheck.symmetric && node.gainOn() == node.gainOff();
    if (extent.greatest == extent.least) {
      if (atMost(std::min(node.gainOn(), node.gainOff()), 0))
        precheck.loners.push_back({var, node.linear >= 0});
      continue;
    }
    // A rule on a positive edge needs one end that may turn off, and one that may turn on.
    someWouldLeave = someWouldLeave || atMost(node.gainOn(), extent.greatest);
    someWouldJoin = someWouldJoin || atMost(node.gainOff(), extent.greatest);
    precheck.rulesMayApply =
        precheck.rulesMayApply || atMost(std::min(node.gainOn(), node.gainOff()), -extent.least);
  }
  precheck.rulesMayApply = precheck.rulesMayApply || (someWouldLeave && someWouldJoin);
  return precheck;
}

} // namespace quboc
