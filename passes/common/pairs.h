#pragma once

#include "ir/model.h"

namespace quboc {

/// Does for the pairs what `simplify` does for rows: drops the repeated ones, and writes the others as
/// clauses. Where two rows on one pair say different things, all become rows instead.
void simplifyPairs(Model& model, int threads);

/// Restores `sortedPairs`, for pairs that `simplifyPairs` has been over.
void sortPairs(Model& model, int threads);

/// The later passes take pairs only as `simplifyPairs` leaves them.
inline void unpackUnsimplifiedPairs(Model& model) {
  if (model.problem.constraints.sortedPairs.empty()) model.unpackPairs();
}

} // namespace quboc
