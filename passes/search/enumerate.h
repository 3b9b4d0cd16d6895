#pragma once

#include "ir/problem.h"
#include "passes/search/anneal.h"
#include "passes/search/solution.h"

namespace quboc {

inline constexpr std::size_t mostEnumeratedBits = 30;

/// A ground state, by trying them all; nothing when stopped. Its sums are exact while they stay below 2^53.
std::optional<Bits> groundState(const QuadraticForm& qubo, int threads, StopCheck stop);

/// The best feasible point of a problem over any domains, by trying them all; nothing when there is none.
std::optional<std::vector<Number>> bestPoint(const Problem& problem);

/// Sets the bits that are not given so that the energy of a QUBO is least. Small groups of coupled bits are
/// enumerated, and slack is computed. Larger groups are annealed unless the energy is down to `enough`.
void completeState(const Problem& qubo, const std::vector<bool>& isGiven, const Number& enough, Bits& bits);

} // namespace quboc
