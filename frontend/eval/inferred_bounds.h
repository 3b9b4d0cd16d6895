#pragma once

#include "frontend/eval/declarations.h"

namespace quboc {

/// Gives the variables that were declared without bounds those that the constraints and the objectives imply,
/// or reports that there are none. The objectives are to be minimized, in their order.
void inferBounds(Elaboration& shared, std::span<const Polynomial> objectives);

} // namespace quboc
