#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// A colour for each of the sorted couplings, such that those on one variable differ. There are at most
/// (greatest degree + 1) colours, as Vizing's theorem allows.
std::vector<std::uint32_t> colourEdges(Terms couplings, std::size_t size);

} // namespace quboc
