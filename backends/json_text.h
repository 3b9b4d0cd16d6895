#pragma once

#include "backends/formats.h"

/// Pieces that the JSON formats share.
namespace quboc {

inline void writeNames(Variables variables, Output& out, bool ascii = false) {
  out.list(variables.size(),
           [&](std::size_t var, Output& block) { block << jsonQuoted(variables[var].name, ascii); });
}

inline void writeNumbers(const std::vector<Number>& numbers, Output& out) {
  out.list(numbers.size(), [&](std::size_t index, Output& block) { block << numbers[index]; });
}

/// Three lists of equal length, under the given keys.
inline void writeCouplings(Terms terms, const std::array<std::string_view, 3>& keys, Output& out) {
  out << '"' << keys[0] << "\": ";
  out.list(terms.size(), [&](std::size_t k, Output& block) { block << terms[k].monomial.first(); });
  out << ",\n    \"" << keys[1] << "\": ";
  out.list(terms.size(), [&](std::size_t k, Output& block) { block << terms[k].monomial.second(); });
  out << ",\n    \"" << keys[2] << "\": ";
  out.list(terms.size(), [&](std::size_t k, Output& block) { block << terms[k].coefficient; });
}

} // namespace quboc
