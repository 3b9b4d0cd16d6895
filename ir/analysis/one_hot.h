#pragma once

#include "ir/model.h"

namespace quboc {

/// For each row of a scaled problem, whether it says that exactly one of its bits is on.
std::vector<bool> findOneHotRows(const Problem& problem);

} // namespace quboc
