#pragma once

#include "passes/qubo/reduce/dominance.h"

namespace quboc {

/// Fixes what roof duality finds. Returns whether that was anything.
bool applyRoofDuality(QuboGraph& graph, bool strict, RuleCounts& counts);

/// Assumes each value of one variable after another, and keeps what both branches imply. A branch whose bound
/// is above a known state's energy is ruled out. All that it finds holds in every optimum.
class Prober {
public:
  /// Goes on from where it stopped. Returns whether it removed anything before its budget of work ran out.
  bool probe(QuboGraph& graph, RuleCounts& counts);

private:
  Var next_ = 0;
  std::size_t work_ = 0;
};

} // namespace quboc
