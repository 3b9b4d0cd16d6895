#pragma once

#include "ir/lowered.h"

namespace quboc {

/// The variables of each connected part of the energy. The bits of one user's variable count as connected.
std::vector<std::vector<Var>> connectedComponents(const Lowered& model);

} // namespace quboc
