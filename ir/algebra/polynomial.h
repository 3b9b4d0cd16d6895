#pragma once

#include "ir/algebra/monomial.h"
#include "ir/algebra/variable.h"
#include "ir/support/large_vector.h"
#include "ir/support/number.h"

namespace quboc {

struct Term {
  Monomial monomial;
  Number coefficient;

  Term() = default;
  Term(Monomial monomial, Number coefficient)
      : monomial(std::move(monomial)), coefficient(std::move(coefficient)) {}
  bool operator==(const Term&) const = default;
};

using Terms = std::span<const Term>;

/// Terms are appended freely, and `normalize` then sorts and merges them. Between passes they are always
/// normal.
struct Polynomial {
  Number constant;
  LargeVector<Term> terms;

  static Polynomial of(Var var, Number coefficient = 1, Number constant = 0);
  static Polynomial of(Terms terms, Number constant = 0);

  [[gnu::always_inline]] void add(Monomial monomial, Number coefficient) {
    terms.emplace_back(std::move(monomial), std::move(coefficient));
  }
  /// The variables are sorted, and may be none.
  void addProduct(std::span<const Var> vars, const Number& coefficient);
  void add(Terms others, const Number& factor);
  void add(const Polynomial& other, const Number& factor = 1);
  void multiplyBy(const Number& factor);

  /// The parts of a normal polynomial.
  [[nodiscard]] Terms linear() const;
  [[nodiscard]] Terms quadratic() const;
  [[nodiscard]] Terms higher() const;
  [[nodiscard]] std::size_t degree() const { return terms.empty() ? 0 : terms.back().monomial.degree(); }

  bool operator==(const Polynomial&) const = default;
};

/// Sorts the terms, merges equal monomials and drops zeros.
void normalize(Polynomial& polynomial, int threads = 1);
/// As `normalize`, by sorting, for the terms from `begin` on.
void normalizeFrom(LargeVector<Term>& terms, std::size_t begin);
/// Adds terms in any order to a normal polynomial, which stays so.
void normalizeWith(Polynomial& polynomial, LargeVector<Term> more, int threads);
bool isNormal(Terms terms);
bool isNormal(Terms terms, int threads);
/// How many of the sorted couplings have the first variable of the first.
std::size_t firstRowLength(Terms couplings);
/// Where the sorted couplings of each first variable start, and where the last ones end. There is a row for
/// each variable up to the greatest, and at least `leastSize`.
std::vector<std::uint32_t> rowStarts(Terms couplings, std::size_t leastSize, int threads = 1);
/// Moves out the coefficients, one for each variable, that are not zero.
LargeVector<Term> linearTerms(std::span<Number> coefficients);

/// Multiplies by the rules of the variables' domains: x x = x for a bit, and s s = 1 for a spin.
/// Faults before a result would pass `maxTerms` or the limit on the degree.
struct Algebra {
  Variables variables;
  std::size_t maxTerms = 100'000'000;
  int threads = 1;

  /// Appends coefficient x the product of `vars`, which it may reorder.
  void addProduct(Polynomial& sum, std::span<Var> vars, const Number& coefficient) const;
  [[nodiscard]] Polynomial multiply(const Polynomial& a, const Polynomial& b) const;
  /// The base must be normal.
  [[nodiscard]] Polynomial power(const Polynomial& base, std::int64_t exponent) const;
  /// Replaces each variable v by `images[v]`, a polynomial over `variables`.
  [[nodiscard]] Polynomial substitute(Terms terms, std::span<const Polynomial> images) const;
  void checkSize(double terms) const;
};

Number evaluate(Terms terms, std::span<const Number> values);
inline Number evaluate(const Polynomial& polynomial, std::span<const Number> values) {
  return polynomial.constant + evaluate(polynomial.terms, values);
}

struct Interval {
  Number low, high;
};

/// What terms over bits can reach, taking each term on its own.
inline Interval termwiseRange(Terms terms) {
  Number low, high;
  for (const Term& term : terms) {
    if (term.coefficient.sign() < 0)
      low += term.coefficient;
    else
      high += term.coefficient;
  }
  return {std::move(low), std::move(high)};
}

/// The same for a long polynomial.
Interval termwiseRange(Terms terms, int threads);
/// Sorted, and each once.
std::vector<Var> variablesOf(Terms terms);
Number greatestMagnitude(Terms terms);
/// Of the coefficients.
Number commonDivisor(Terms terms);
inline bool hasSmallCoefficients(Terms terms) {
  return std::ranges::all_of(terms, [](const Term& term) { return term.coefficient.isSmall(); });
}
bool hasSmallCoefficients(Terms terms, int threads);
inline bool hasApproximateCoefficient(Terms terms) {
  return std::ranges::any_of(terms, [](const Term& term) { return term.coefficient.isApproximate(); });
}
/// Multiplies exact terms by their common denominator if that gives small integers, and returns the factor.
Number clearDenominators(std::span<Term> terms);
/// Of normal terms.
inline bool isLinear(Terms terms) { return terms.empty() || terms.back().monomial.isLinear(); }

} // namespace quboc
