#pragma once

#include "ir/qubo.h"

namespace quboc {

/// The model as a QUBO over bits: itself if it is one, and otherwise a copy that is kept in `storage`.
const ir::Qubo& asQubo(const ir::Qubo& model, std::optional<ir::Qubo>& storage);

} // namespace quboc
