#include "passes/reduce/dominance.h"

#include "support/parallel.h"

#include <deque>

namespace quboc {
namespace {

using Node = QuboGraph::Node;

/// "At most", which is "less than" for the strict forms.
struct AtMost {
  bool strict;
  bool operator()(std::int64_t a, std::int64_t b) const { return strict ? a < b : a <= b; }
};

class RuleEngine {
public:
  RuleEngine(QuboGraph& graph, bool strict, RuleCounts& counts, std::string_view only)
      : graph_(graph), atMost_{strict}, counts_(counts), only_(only), isWaiting_(graph.size()) {}

  /// The rules for one variable are cheap, so they run dry before each look at a variable's edges.
  void run() {
    for (;;) {
      for (std::vector<Var> changed; !(changed = graph_.takeChanged()).empty();)
        for (const Var var : changed) trySingle(var);
      if (waiting_.empty()) return;
      const Var var = waiting_.front();
      waiting_.pop_front();
      isWaiting_[var] = false;
      if (graph_.isAlive(var))
        graph_.forEachEdge(var, [&](Var other, std::int64_t value) { return !tryPair(var, other, value); });
    }
  }

private:
  bool fires(const char* rule, bool condition, std::size_t removes) {
    if (!condition || (!only_.empty() && only_ != rule)) return false;
    counts_[rule] += removes;
    return true;
  }

  void trySingle(Var var) {
    if (!graph_.isAlive(var)) return;
    const Node& node = graph_.node(var);
    if (fires("rule 2.0", atMost_(node.gainOn(), 0), 1)) {
      graph_.fix(var, false);
    } else if (fires("rule 1.0", atMost_(node.gainOff(), 0), 1)) {
      graph_.fix(var, true);
    } else if (std::min(node.gainOn(), node.gainOff()) <= node.widest && !isWaiting_[var]) {
      isWaiting_[var] = true;
      waiting_.push_back(var);
    }
  }

  bool fixBoth(Var i, bool first, Var h, bool second) {
    return graph_.fix(i, first) && graph_.fix(h, second);
  }

  bool tryPair(Var i, Var h, std::int64_t value) {
    const std::int64_t size = std::abs(value), onI = graph_.node(i).gainOn(), offI = graph_.node(i).gainOff(),
                       onH = graph_.node(h).gainOn(), offH = graph_.node(h).gainOff();
    // The paper presumes that neither variable falls to rule 1.0 or 2.0.
    const auto together = [&](std::int64_t a, std::int64_t b) {
      return a >= 0 && b >= 0 && atMost_(a + b, size);
    };
    const auto either = [&](std::int64_t a, std::int64_t b) { return atMost_(std::min(a, b), size); };
    if (value < 0) {
      if (fires("rule 3.1", together(onI, onH), 2)) return fixBoth(i, false, h, false);
      if (fires("rule 3.4", together(offI, offH), 2)) return fixBoth(i, true, h, true);
      return fires("rule 2.6", either(onI, offH) && either(offI, onH), 1) && graph_.equate(i, h, false);
    }
    // Rule 3.3 is rule 3.2 seen from the later variable.
    if (fires(i < h ? "rule 3.2" : "rule 3.3", together(offI, onH), 2)) return fixBoth(i, true, h, false);
    if (fires(i < h ? "rule 3.3" : "rule 3.2", together(onI, offH), 2)) return fixBoth(i, false, h, true);
    return fires("rule 2.5", either(offI, offH) && either(onI, onH), 1) && graph_.equate(i, h, true);
  }

  QuboGraph& graph_;
  AtMost atMost_;
  RuleCounts& counts_;
  std::string_view only_;
  std::deque<Var> waiting_;
  std::vector<bool> isWaiting_;
};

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

/// False when the coefficients are too large.
bool addExtents(Terms couplings, std::vector<Extent>& extents, std::int64_t& total) {
  std::int64_t sum = 0;
  for (std::size_t next = 0; next < couplings.size();) {
    const Var row = couplings[next].monomial.first();
    Extent own;
    for (; next < couplings.size() && couplings[next].monomial.first() == row; ++next) {
      const std::int64_t value = couplings[next].coefficient.small();
      if (!couplings[next].coefficient.isSmall() || (sum += std::abs(value)) >= greatestTotal) return false;
      own.add(value);
      extents[couplings[next].monomial.second()].add(value);
    }
    extents[row].add(own);
  }
  total = sum;
  return true;
}

} // namespace

void applyDominanceRules(QuboGraph& graph, bool strict, RuleCounts& counts, std::string_view only) {
  RuleEngine(graph, strict, counts, only).run();
}

Prospects assess(const Polynomial& energy, std::size_t size, bool strict, int threads) {
  const Terms couplings = energy.quadratic();
  const std::size_t parts = couplings.size() > 16 * size + 100'000 ? std::min(threads, 8) : 1;
  std::vector<std::vector<Extent>> extents(parts, std::vector<Extent>(size));
  std::vector<std::int64_t> totals(parts, greatestTotal);
  parallelFor(parts, threads, [&](std::size_t part, int /*worker*/) {
    const std::size_t begin = couplings.size() * part / parts, end = couplings.size() * (part + 1) / parts;
    addExtents(couplings.subspan(begin, end - begin), extents[part], totals[part]);
  });
  Number total;
  for (const std::int64_t part : totals) total += part;
  std::vector<std::int64_t> linear(size);
  for (const Term& term : energy.linear()) {
    if (!term.coefficient.isSmall()) return {};
    total += term.coefficient.abs();
    linear[term.monomial.first()] = term.coefficient.small();
  }
  if (!total.isSmall() || total >= greatestTotal) return {};

  const AtMost atMost{strict};
  Prospects prospects{.fits = true, .symmetric = true};
  bool someWouldLeave = false, someWouldJoin = false;
  for (Var var = 0; var < size; ++var) {
    Extent extent;
    for (const std::vector<Extent>& part : extents) extent.add(part[var]);
    const Node node{linear[var], extent.positive, extent.negative};
    prospects.symmetric = prospects.symmetric && node.gainOn() == node.gainOff();
    // A rule on a positive edge needs one end that gives way in each direction.
    someWouldLeave = someWouldLeave || atMost(node.gainOn(), extent.greatest);
    someWouldJoin = someWouldJoin || atMost(node.gainOff(), extent.greatest);
    prospects.rulesMayApply =
        prospects.rulesMayApply || atMost(std::min(node.gainOn(), node.gainOff()), -extent.least);
  }
  prospects.rulesMayApply = prospects.rulesMayApply || (someWouldLeave && someWouldJoin);
  return prospects;
}

std::vector<Exclusion> impliedInequalities(const QuboGraph& graph, bool strict, std::size_t most) {
  const AtMost atMost{strict};
  std::vector<Exclusion> found;
  for (Var i = 0; i < graph.size() && found.size() < most; ++i) {
    graph.forEachEdge(i, [&](Var h, std::int64_t value) {
      if (h < i) return true;
      // An edge is at its worst with h at the same value as i if it is positive, and at the other if it is
      // negative.
      for (const bool iIsOn : {true, false}) {
        const bool hIsOn = iIsOn == (value > 0);
        const auto givesWay = [&](Var var, bool on) {
          return atMost(on ? graph.node(var).gainOn() : graph.node(var).gainOff(), std::abs(value));
        };
        if (!givesWay(i, iIsOn) && !givesWay(h, hIsOn)) continue;
        const bool turnsOff = givesWay(i, iIsOn) ? iIsOn : hIsOn;
        found.push_back(
            {{i, !iIsOn}, {h, !hIsOn}, value > 0 ? (turnsOff ? "2.1" : "1.2") : (turnsOff ? "2.2" : "1.1")});
      }
      return found.size() < most;
    });
  }
  return found;
}

} // namespace quboc
