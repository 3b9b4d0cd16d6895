#pragma once

#include "ir/algebra/polynomial.h"

#include <llvm/ADT/DenseMap.h>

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

/// One multiplication, where the usual hash of a pair takes a dozen steps.
struct PairHashing : llvm::DenseMapInfo<std::pair<Var, Var>> {
  static unsigned getHashValue(const std::pair<Var, Var>& pair) {
    return static_cast<unsigned>((((std::uint64_t{pair.first} << 26U) + pair.second) * 0x9e3779b97f4a7c15U) >>
                                 35U);
  }
};
template <typename Value> using PairMap = llvm::DenseMap<std::pair<Var, Var>, Value, PairHashing>;

template <typename Visit> void forEachPair(std::span<const Var> vars, Visit visit) {
  for (std::size_t second = 1; second < vars.size(); ++second)
    for (const Var first : vars.first(second)) visit(first, vars[second]);
}

/// Rosenberg's substitution: a new auxiliary that stands for a b, in terms whose coefficients have these sums
/// by sign.
Var addPairAuxiliary(Var a, Var b, const Interval& sums, Reduction& reduction);

/// Substitutes the most frequent pair, again and again, until no term is above `degree`. Returns what the
/// terms have become.
LargeVector<Term> substituteFrequentPairs(Terms terms, std::size_t degree, Reduction& reduction);

/// One term on its own. A negative one takes one auxiliary. A positive one of degree k takes ceil(log2 k) -
/// 1, or with `ishikawa` floor((k - 1) / 2), which have smaller coefficients.
void reduceMonomial(const Term& term, bool ishikawa, Reduction& reduction);
std::size_t monomialAuxiliaries(const Term& term, bool ishikawa);

using Quad = std::array<Var, 4>;

/// A cubic or quartic term, and the sets of four variables that could take it.
struct QuadTerm {
  const Term* term;
  std::vector<std::uint32_t> quads;
};

/// One auxiliary for each set of four variables, which takes all the terms that are given to it.
void reduceQuads(std::span<const Quad> quads, std::span<const QuadTerm> terms, Reduction& reduction);

} // namespace quboc
