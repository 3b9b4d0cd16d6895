#pragma once

#include "ir/algebra/matrix_product.h"

namespace quboc {

/// weight x t^2, or weight x t (t - 1) / 2 when it `isChoose2`. Here t is the constant plus linear terms.
struct Square {
  static constexpr std::uint32_t noFamily = UINT32_MAX;

  Number weight, constant;
  bool isChoose2 = false;
  /// For a penalty, these are as in its `Row`.
  std::uint32_t family = noFamily, label = 0;
  /// Where its terms lie in `Blocks`.
  std::uint32_t begin = 0, size = 0;

  /// The coupling of two of its variables is this times both of their coefficients.
  [[nodiscard]] Number couplingFactor() const { return isChoose2 ? weight : weight * 2; }
};

/// Sums that have far more couplings than it takes numbers to describe them. All their numbers are exact.
/// What a block has besides the couplings of two different variables is called its diagonal.
class Blocks {
public:
  LargeVector<Square> squares;
  std::vector<MatrixProduct> products;

  [[nodiscard]] Terms terms(const Square& square) const {
    return {terms_.data() + square.begin, square.size};
  }
  /// Those of all squares.
  [[nodiscard]] Terms squareTerms() const { return terms_; }
  [[nodiscard]] bool empty() const { return squares.empty() && products.empty(); }
  /// The number of coefficients that are held.
  [[nodiscard]] std::size_t storedSize() const;
  /// The number of couplings, before equal ones are merged.
  [[nodiscard]] std::size_t mostCouplings() const;
  /// One more than the greatest variable.
  [[nodiscard]] std::size_t matrixSize() const;
  [[nodiscard]] bool hasSmallNumbers() const;
  /// In normal form.
  [[nodiscard]] Polynomial diagonal(Variables variables) const;
  /// The value without the diagonal.
  [[nodiscard]] Number evaluateCouplings(std::span<const Number> values) const;

  /// The terms are linear and normal.
  void add(Square square, Terms linear);
  void append(Blocks other);
  void multiplyBy(const Number& factor);

private:
  LargeVector<Term> terms_;
};

/// A shorter sum has one coupling at most, so its square is listed.
inline constexpr std::size_t leastSquareTerms = 3;

} // namespace quboc
