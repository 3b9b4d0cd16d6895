#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// With each irrational number as the exact decimal of its double. A ranked objective enters the weighted sum
/// so, since in doubles its small multiple would drown in the earlier ones.
inline Polynomial withDecimals(Polynomial polynomial) {
  const auto settle = [](Number& value) {
    if (value.isApproximate()) value = Number::parse(value.decimal()).value_or(value);
  };
  settle(polynomial.constant);
  for (Term& term : polynomial.terms) settle(term.coefficient);
  return polynomial;
}

} // namespace quboc
