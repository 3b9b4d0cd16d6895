#pragma once

#include "ir/model.h"

namespace quboc {

/// The variables of each connected part of the energy. The bits of one user's variable count as connected.
std::vector<std::vector<Var>> connectedComponents(const Model& model);

} // namespace quboc
