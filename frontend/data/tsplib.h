#pragma once

#include "ir/support/json.h"

namespace quboc {

/// What a TSPLIB or CVRPLIB file holds. What it lacks is null.
struct TsplibData {
  /// The full matrix, as a list of rows.
  Json distances;
  Json demands, capacity;
};

TsplibData readTsplib(const SourceFile& file);

} // namespace quboc
