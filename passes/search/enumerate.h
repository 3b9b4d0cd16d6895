#pragma once

#include "passes/search/anneal.h"

namespace quboc {

inline constexpr std::size_t mostEnumeratedBits = 30;

/// A ground state, by trying them all; nothing when stopped. Its sums are exact while they stay below 2^53.
std::optional<Bits> groundState(const SparseQubo& qubo, int threads, StopCheck stop);

/// The best feasible point of a problem over any domains, by trying them all; nothing when there is none.
std::optional<std::vector<Number>> bestPoint(const Problem& problem);

} // namespace quboc
