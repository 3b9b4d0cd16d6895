#pragma once

#include "ir/support/source_file.h"
#include "quboc/input.h"

namespace quboc {

using Qubit = std::uint32_t;

/// For each qubit of a device, the sorted qubits that it is coupled to. The file has a pair of numbers on
/// each line, or is JSON: a list of pairs, such a list under "edges", or each qubit's neighbours.
std::vector<std::vector<Qubit>> readCouplingFile(const File& file);

} // namespace quboc
