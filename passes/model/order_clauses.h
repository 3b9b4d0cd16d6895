#pragma once

#include "ir/tables.h"

namespace quboc {

/// Takes out each linear row on a domain wall and one more wall or bit, and returns clauses of two bits that
/// say the same. Those are over the bits of the `codes`, and name their families by number.
Constraints takeOrderClauses(Problem& problem, std::span<const Code> codes, const Options& options);

/// Adds each of `more` to the family of its number.
void mergeRows(Constraints& constraints, const Constraints& more);

} // namespace quboc
