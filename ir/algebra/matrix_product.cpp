#include "ir/algebra/matrix_product.h"

#include "ir/support/parallel.h"

#include <cmath>

namespace quboc {

namespace {

/// Empty unless all entries are small integers.
std::vector<MatrixProduct::Line> linesOf(const SparseMatrix& matrix, int threads) {
  if (!matrix.hasSmallEntries()) return {};
  std::vector<MatrixProduct::Line> lines(matrix.size());
  const std::size_t parts = matrix.entries().size() / 200'000 + 1;
  parallelFor(parts, threads, [&](std::size_t part, int /*worker*/) {
    for (std::size_t row = lines.size() * part / parts; row < lines.size() * (part + 1) / parts; ++row) {
      MatrixProduct::Line line;
      for (const auto& [place, value] : matrix.row(row)) {
        if (place.second() == row)
          line.diagonal = value.small();
        else
          line.offDiagonal.add(SignedSums::of(value.small()));
        line.later += place.second() > row ? 1 : 0;
      }
      lines[row] = line;
    }
  });
  return lines;
}

double widestOf(std::span<const MatrixProduct::Line> lines) {
  std::int64_t widest = 1;
  for (const MatrixProduct::Line& line : lines) widest = std::max(widest, line.whole().widest());
  return lines.empty() ? HUGE_VAL : static_cast<double>(widest);
}

} // namespace

SignedSums MatrixProduct::Line::whole() const {
  SignedSums sums = offDiagonal;
  if (diagonal != 0) sums.add(SignedSums::of(diagonal));
  return sums;
}

MatrixProduct::MatrixProduct(const Number& weight, SparseMatrix left, SparseMatrix right,
                             std::vector<Var> cells, int threads) {
  Factors factors{{left, right}};
  factors.denominator = left.clearDenominators() * right.clearDenominators();
  if (left.isSymmetric()) {
    factors.symmetric.push_back({std::move(left), right.plusItsTranspose(threads)});
  } else if (right.isSymmetric()) {
    factors.symmetric.push_back({left.plusItsTranspose(threads), std::move(right)});
  } else {
    Pair mirrors{left.transposed(), right.transposed()};
    factors.symmetric.push_back({std::move(left), std::move(right)});
    factors.symmetric.push_back(std::move(mirrors));
  }
  factors.divisor = commonDivisor(factors.symmetric[0].left.entries()) *
                    commonDivisor(factors.symmetric[0].right.entries());
  for (Pair& pair : factors.symmetric) {
    pair.leftLines = linesOf(pair.left, threads);
    pair.rightLines = linesOf(pair.right, threads);
    factors.widestEntry += widestOf(pair.leftLines) * widestOf(pair.rightLines);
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

bool MatrixProduct::hasSmallNumbers() const { return unitWeight_.isSmall() && std::isfinite(widestEntry()); }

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
