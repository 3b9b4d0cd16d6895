#include "algebra/matrix_product.h"

namespace quboc {

MatrixProduct::MatrixProduct(const Number& weight, SparseMatrix left, SparseMatrix right,
                             std::vector<Var> cells) {
  Factors factors{{left, right}};
  factors.denominator = left.clearDenominators() * right.clearDenominators();
  SparseMatrix leftMirror = left.transposed(), rightMirror = right.transposed();
  if (left == leftMirror) {
    factors.symmetric.push_back({std::move(left), right.plus(rightMirror)});
  } else if (right == rightMirror) {
    factors.symmetric.push_back({left.plus(leftMirror), std::move(right)});
  } else {
    factors.symmetric.push_back({std::move(left), std::move(right)});
    factors.symmetric.push_back({std::move(leftMirror), std::move(rightMirror)});
  }
  unitWeight_ = weight / factors.denominator;
  factors_ = std::make_shared<Factors>(std::move(factors));
  setCells(std::move(cells));
}

void MatrixProduct::setCells(std::vector<Var> cells) {
  cells_ = cells;
  std::erase(cells, noVariable);
  cellsAscend_ = std::ranges::is_sorted(cells);
}

bool MatrixProduct::hasSmallNumbers() const {
  const Pair& pair = factors_->symmetric[0];
  return unitWeight_.isSmall() && hasSmallCoefficients(pair.left.entries()) &&
         hasSmallCoefficients(pair.right.entries());
}

std::size_t MatrixProduct::mostCouplings() const {
  std::size_t ends = 0;
  for (const Pair& pair : factors_->symmetric)
    ends += pair.left.entries().size() * pair.right.entries().size();
  return ends / 2;
}

std::size_t MatrixProduct::mostCouplings(std::size_t cell, Var least) const {
  std::size_t count = 0;
  for (const Pair& pair : factors_->symmetric)
    count += leftRow(pair, cell, least).size() * pair.right.row(cell % right().size()).size();
  return count;
}

Terms MatrixProduct::leftRow(const Pair& pair, std::size_t cell, Var least) const {
  const std::size_t index = cell / right().size();
  const Terms row = pair.left.row(index);
  if (!cellsAscend_ || least < cells_[cell]) return row;
  return {
      std::ranges::partition_point(row, [&](const Term& entry) { return entry.monomial.second() < index; }),
      row.end()};
}

} // namespace quboc
