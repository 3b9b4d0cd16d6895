#pragma once

#include "ir/qubo.h"

/// What `scale` and `simplify` do to the unlisted rows, a family at a time.
namespace quboc {

void tightenPairs(Constraints& constraints);

/// Drops the repeated rows, and writes the others as clauses. Where two rows on one pair say different
/// things, all are listed instead.
void simplifyPairs(Problem& problem, int threads);
/// The later passes take pairs only as `simplifyPairs` leaves them.
void listUnsimplifiedPairs(Constraints& constraints);

/// A copy without the sorted list of the pairs. That costs as much to copy as `sortPairs` takes to restore
/// it.
ir::Qubo copyUnsorted(ir::Qubo& model);
void sortPairs(Problem& problem, int threads);

} // namespace quboc
