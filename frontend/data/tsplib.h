#pragma once

#include "support/json.h"

namespace quboc {

/// The full matrix of distances of a TSPLIB file, as a list of rows.
Json readTsplib(const SourceFile& file);

} // namespace quboc
