#pragma once

#include "passes/qubo/quadratize/gadgets.h"

#include <map>

namespace quboc {

enum class Effort : std::uint8_t {
  /// Greedy substitution, whatever the method.
  Textbook,
  /// Every construction, but no local search.
  Quick,
  Search,
};

using MethodCounts = std::map<std::string, std::size_t>;

/// A normal quadratic polynomial whose minimum over the auxiliaries is the terms, which are all above degree
/// two. The method is chosen for each group of terms that are connected by shared pairs: fewest auxiliaries
/// first, and then smallest coefficients.
Reduction reduceTerms(LargeVector<Term> higher, Var firstAuxiliary, Quadratization method, Effort effort,
                      MethodCounts& counts, int threads = 1);

/// How many auxiliaries `reduceTerms` takes at most, found quickly.
std::size_t estimateAuxiliaries(Terms higher);

} // namespace quboc
