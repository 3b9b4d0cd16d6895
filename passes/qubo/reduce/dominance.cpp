#include "passes/qubo/reduce/dominance.h"

#include "ir/support/interrupt.h"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace quboc {
namespace {

using Node = QuboGraph::Node;

class RuleEngine {
public:
  RuleEngine(QuboGraph& graph, bool strict, RuleCounts& counts, std::string_view only)
      : graph_(graph), atMost_{strict}, counts_(counts), only_(only), isWaiting_(graph.size()) {}

  /// The rules for one variable are cheap, so they are exhausted before each look at a variable's edges.
  void run() {
    for (std::vector<Var> changed;;) {
      Interrupt::check();
      while (graph_.takeChanged(changed))
        for (const Var var : changed) trySingle(var);
      if (waiting_.empty()) return;
      // The variables that wait lie anywhere in memory, and each step towards their neighbours is a miss.
      for (std::size_t depth = 0; depth < 4 && waiting_.size() > 16; ++depth)
        graph_.prefetch(waiting_[16 - 4 * depth], depth);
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
    // The names are literals, so their addresses find them sooner than their text would.
    std::size_t*& count = countOf_[rule];
    if (count == nullptr) count = &counts_[rule];
    *count += removes;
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
  llvm::SmallDenseMap<const char*, std::size_t*, 16> countOf_;
  std::string_view only_;
  std::deque<Var> waiting_;
  std::vector<bool> isWaiting_;
};

} // namespace

void applyDominanceRules(QuboGraph& graph, bool strict, RuleCounts& counts, std::string_view only) {
  RuleEngine(graph, strict, counts, only).run();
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
