#pragma once

#include "ir/qubo.h"

namespace quboc {

/// The first broken invariant of the IR, in words, or nothing when it is sound.
/// What a pass establishes is checked once the model says that the pass is done.
std::string findFlaw(AnyStage model);

} // namespace quboc
