#pragma once

#include "algebra/polynomial.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

/// constant + slope x var. With a slope of zero it has no variable.
struct Affine {
  Number constant, slope;
  Var var = 0;
};

/// Appends the term, with each variable replaced by its image.
void addImage(const Term& term, llvm::function_ref<Affine(Var)> imageOf, const Algebra& algebra,
              Polynomial& sum);

/// Replaces each variable by an affine function of at most one other, as fixing, merging and the change
/// between bits and spins do. It gives what `Algebra::substitute` does, but a long polynomial is rewritten in
/// place.
class AffineMap {
public:
  /// The algebra is over the new variables.
  AffineMap(std::span<const Affine> images, const Algebra& algebra);

  /// The polynomial must be normal, and stays so.
  void apply(Polynomial& polynomial);

private:
  struct Remainder;

  /// Appends the image of the term.
  void expand(const Term& term, Polynomial& sum) const;

  void expandAll(Terms terms, Polynomial& sum) const;
  [[nodiscard]] Remainder rewriteCouplings(std::span<Term> couplings) const;

  std::span<const Affine> images_;
  /// Twice the images, where those have halves. Sums of integers are far quicker.
  std::vector<Affine> doubled_;
  Algebra algebra_;
  /// Whether the image's variable comes after those of all earlier images. Couplings of such stay sorted.
  std::vector<std::uint8_t> keepsOrder_;
  Polynomial scratch_;
};

} // namespace quboc
