#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// One run of an envelope: a polynomial, for the points at which some variables have fixed values.
struct Branch {
  Polynomial polynomial;
  std::vector<std::pair<Var, bool>> fixed = {};
};

/// Up to `maxRuns` branches whose minimum is the polynomial at every point. They are quadratic if that many
/// suffice, and otherwise chosen for the least runs x 2^auxiliaries. With `splitOnly`, all runs go to fixing
/// variables.
std::vector<Branch> findEnvelope(const Polynomial& polynomial, bool splitOnly, std::size_t maxRuns);

} // namespace quboc
