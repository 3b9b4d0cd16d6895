#pragma once

#include "support/number.h"

#include <map>
#include <vector>

namespace quboc {

struct PassRecord {
  std::string name;
  double seconds = 0;
  /// What the pass left, summed over the runs.
  std::size_t variables = 0, terms = 0, constraints = 0;
};

/// What the passes found out on the way, for `explain`. It is no part of the IR.
struct Report {
  std::vector<PassRecord> passes;
  /// The gap rule's feasible value and its lower bound, in the objective's units and sense.
  std::optional<std::pair<Number, Number>> gap;
  /// How many auxiliaries each method of quadratization added, over all runs.
  std::map<std::string, std::size_t> auxiliaries;
  /// How many variables each rule removed from the QUBO.
  std::map<std::string, std::size_t> reductions;
  /// How many rows of each family the gap let have a shorter slack.
  std::map<std::uint32_t, std::size_t> shortened;
};

} // namespace quboc
