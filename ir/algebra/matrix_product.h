#pragma once

#include "ir/algebra/signed_sums.h"
#include "ir/algebra/sparse_matrix.h"

#include <memory>

namespace quboc {

/// weight x the sum of left[i, j] right[k, l] x[i, k] x[j, l] over an array x of variables, its cells. A
/// tour's length is one: `left` has the distances, and `right` has a 1 from each stop to the next.
class MatrixProduct {
public:
  /// One row of a matrix of small integers.
  struct Line {
    SignedSums offDiagonal;
    std::int64_t diagonal = 0;
    /// How many entries lie to the right of the diagonal.
    std::uint32_t later = 0;

    [[nodiscard]] SignedSums whole() const;
  };
  struct Pair {
    SparseMatrix left, right;
    /// Of both matrices, if they hold small integers.
    std::vector<Line> leftLines = {}, rightLines = {};
  };

  /// In place of a variable that has been fixed.
  static constexpr Var noVariable = UINT32_MAX;

  /// The cells come row by row, and no variable comes twice.
  MatrixProduct(const Number& weight, SparseMatrix left, SparseMatrix right, std::vector<Var> cells,
                int threads = 1);

  [[nodiscard]] Number weight() const { return unitWeight_ * factors_->denominator; }
  [[nodiscard]] const SparseMatrix& left() const { return factors_->given.left; }
  [[nodiscard]] const SparseMatrix& right() const { return factors_->given.right; }
  [[nodiscard]] std::span<const Var> cells() const { return cells_; }
  [[nodiscard]] bool hasSmallNumbers() const;
  /// No entry of the symmetric pairs' product is larger. Infinite unless they hold small integers.
  [[nodiscard]] double widestEntry() const { return factors_->widestEntry; }
  /// Every coupling is a whole multiple of this.
  [[nodiscard]] Number step() const { return unitWeight_ * factors_->divisor; }
  /// Each coupling is this times integers, where the matrices can be scaled to small ones.
  [[nodiscard]] const Number& couplingFactor() const { return unitWeight_; }
  /// At least the number of its couplings.
  [[nodiscard]] std::size_t mostCouplings() const;
  /// Whether `forEachCoupling` gives each variable once, in ascending order.
  [[nodiscard]] bool isInOrder() const { return cellsAscend_ && factors_->symmetric.size() == 1; }
  [[nodiscard]] bool cellsAscend() const { return cellsAscend_; }
  /// The coupling of two cells (i, k) and (j, l) is `couplingFactor` times the sum of left[i, j] right[k, l]
  /// over these, which are one or two.
  [[nodiscard]] std::span<const Pair> symmetricPairs() const { return factors_->symmetric; }
  /// A cell's row of the left matrix, without the entries that can only lead to variables below `least`.
  [[nodiscard]] Terms leftRow(const Pair& pair, std::size_t cell, Var least) const;

  void multiplyBy(const Number& factor) { unitWeight_ *= factor; }
  void setCells(std::vector<Var> cells);

  /// Calls `add(other, value)` for the couplings of a cell to other variables, from `least` on.
  template <typename Add> void forEachCoupling(std::size_t cell, Var least, Add add) const {
    const std::size_t width = right().size();
    const Var own = cells_[cell];
    for (const Pair& pair : factors_->symmetric) {
      const Terms rightRow = pair.right.row(cell % width);
      for (const Term& outer : leftRow(pair, cell, least)) {
        const Number factor = unitWeight_ * outer.coefficient;
        const Var* const line = cells_.data() + outer.monomial.second() * width;
        for (const Term& inner : rightRow)
          if (const Var other = line[inner.monomial.second()];
              other >= least && other != own && other != noVariable)
            add(other, factor * inner.coefficient);
      }
    }
  }
  /// At least the number of those calls.
  [[nodiscard]] std::size_t mostCouplings(std::size_t cell, Var least) const;

private:
  /// Copies of the product share these.
  struct Factors {
    Pair given;
    /// Their products add up to that of the given pair plus its transpose, times `denominator`.
    std::vector<Pair> symmetric = {};
    Number denominator = 1;
    /// The greatest common divisor of each symmetric pair's product.
    Number divisor = 0;
    double widestEntry = 0;
  };

  std::shared_ptr<const Factors> factors_;
  /// The weight of the symmetric pairs.
  Number unitWeight_;
  std::vector<Var> cells_;
  bool cellsAscend_ = false;
};

} // namespace quboc
