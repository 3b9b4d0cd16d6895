#pragma once

#include "ir/polynomial.h"

/// The formulas that replace terms above degree two. Each is perfect: its minimum over its auxiliaries is the
/// terms.
namespace quboc {

/// A quadratic polynomial as it is being built, with the auxiliaries that it has taken.
struct Reduction {
  explicit Reduction(Var firstAuxiliary) : firstAuxiliary(firstAuxiliary), end(firstAuxiliary) {}

  Polynomial polynomial;
  Var firstAuxiliary, end;

  Var newAuxiliary() { return end++; }
  [[nodiscard]] std::size_t auxiliaries() const { return end - firstAuxiliary; }
  void add(Var var, const Number& coefficient) { polynomial.add(Monomial(var), coefficient); }
  void add(Var a, Var b, const Number& coefficient) {
    polynomial.add(Monomial(std::min(a, b), std::max(a, b)), coefficient);
  }
};

/// Rosenberg's substitution: a new auxiliary takes the place of a b in the given terms, which all hold both.
Var substitutePair(Var a, Var b, std::span<Term* const> holders, Reduction& reduction);

/// Substitutes the most frequent pair, again and again, until no term is above `degree`.
void substituteFrequentPairs(std::vector<Term>& terms, std::size_t degree, Reduction& reduction);

/// About how many auxiliaries the terms above degree two take, found quickly.
std::size_t estimateAuxiliaries(Terms higher);

} // namespace quboc
