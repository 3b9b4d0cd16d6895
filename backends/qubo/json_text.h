#pragma once

#include "backends/qubo/writers.h"

/// Pieces that the JSON formats share.
namespace quboc {

inline void writeNames(Variables variables, Output& out, bool ascii = false) {
  out.list(variables.size(),
           [&](std::size_t var, Output& block) { block << jsonQuoted(variables[var].name, ascii); });
}

inline void writeNumbers(const std::vector<Number>& numbers, Output& out) {
  out.list(numbers.size(), [&](std::size_t index, Output& block) { block << numbers[index]; });
}

/// As `Output::list`, with an item for each coupling.
template <typename Write> void listCouplings(const Emission& emission, Write write) {
  const Monomial first = emission.energy().statistics(emission.out.threads()).first;
  emission.out << '[';
  emission.forEachCoupling([&](const Term& term, Output& block) {
    if (term.monomial.first() != first.first() || term.monomial.second() != first.second()) block << ',';
    write(term, block);
  });
  emission.out << ']';
}

/// Three lists of equal length, under the given keys.
void writeCouplings(const Emission& emission, const std::array<std::string_view, 3>& keys);

} // namespace quboc
