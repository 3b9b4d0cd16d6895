#pragma once

#include "ir/algebra/polynomial.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

class TermTable;

/// constant + slope x var. With a slope of zero it has no variable.
struct Affine {
  Number constant, slope;
  Var var = 0;
};

/// Appends the term, with each variable replaced by its image.
void addImage(const Term& term, llvm::function_ref<Affine(Var)> imageOf, const Algebra& algebra,
              Polynomial& sum);

/// The new numbers of those variables that a substitution only renumbers, in their order and their domain.
class Renumbering {
public:
  static constexpr Var changed = UINT32_MAX;

  LargeVector<Var> numbers;

  /// Renumbers normal terms in place. False, with none touched, unless all are linear and only renumbered.
  [[nodiscard]] bool tryOn(std::span<Term> terms) const {
    if (numbers.empty() || !isLinear(terms)) return false;
    for (const Term& term : terms)
      if (numbers[term.monomial.first()] == changed) return false;
    for (Term& term : terms) term.monomial = Monomial(numbers[term.monomial.first()]);
    return true;
  }
};

/// Replaces each variable by an affine function of at most one other, as fixing, merging and the change
/// between bits and spins do. It gives what `Algebra::substitute` does, but a long polynomial is rewritten in
/// place.
class AffineMap {
public:
  /// The algebra is over the new variables.
  AffineMap(std::span<const Affine> images, const Algebra& algebra);

  [[nodiscard]] const Affine& imageOf(Var var) const { return images_[var]; }
  /// Given the old variables.
  [[nodiscard]] Renumbering renumbering(Variables from) const;
  /// The polynomial must be normal, and stays so.
  void apply(Polynomial& polynomial);

private:
  struct Remainder;

  /// Appends the image of the term.
  void expand(const Term& term, Polynomial& sum) const;

  /// For a term of a few variables that all keep their order. Returns how many of its parts are higher terms.
  std::size_t expandInOrder(const Term& term, TermTable& table) const;
  void expandAll(Terms terms, Polynomial& sum) const;
  [[nodiscard]] Remainder rewriteCouplings(std::span<Term> couplings) const;

  std::span<const Affine> images_;
  /// Twice the images, where those have halves. Sums of integers are far quicker.
  std::vector<Affine> doubled_;
  Algebra algebra_;
  /// Whether the image's variable comes after those of all earlier images. Couplings of such stay sorted.
  std::vector<std::uint8_t> keepsOrder_;
  /// For those of them that are only renumbered, their new numbers. It fits the cache where the images do
  /// not.
  LargeVector<Var> numbers_;
  Polynomial scratch_;
};

} // namespace quboc
