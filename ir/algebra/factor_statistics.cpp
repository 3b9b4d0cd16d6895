// Where no two blocks share a coupling, each coupling is one product of their numbers. The sums and the
// extremes of a variable's couplings then follow from those of the factors.

#include "ir/algebra/coupling_statistics.h"

#include "ir/support/parallel.h"

#include <llvm/ADT/STLExtras.h>

namespace quboc {
namespace {

using Line = MatrixProduct::Line;
/// The squares that hold each variable.
using Holders = Groups<std::uint32_t>;

bool hasEmptyDiagonal(std::span<const Line> lines) {
  return std::ranges::all_of(lines, [](const Line& line) { return line.diagonal == 0; });
}

bool shareNoPlace(const SparseMatrix& a, const SparseMatrix& b) {
  return std::ranges::all_of(a.entries(), [&](const Term& entry) {
    return b.at(entry.monomial.first(), entry.monomial.second()).isZero();
  });
}

/// Whether its cells ascend, and it has each coupling once and none of a cell with itself.
bool isPlain(const MatrixProduct& product) {
  const std::span<const MatrixProduct::Pair> pairs = product.symmetricPairs();
  return product.cellsAscend() && !product.couplingFactor().isZero() &&
         std::ranges::count(product.cells(), MatrixProduct::noVariable) == 0 &&
         (hasEmptyDiagonal(pairs[0].leftLines) || hasEmptyDiagonal(pairs[0].rightLines)) &&
         (pairs.size() == 1 || shareNoPlace(pairs[0].right, pairs[1].right) ||
          shareNoPlace(pairs[0].left, pairs[1].left));
}

/// Whether each square stays within one row or one column of the array, where the product has no coupling.
bool avoidsSquares(const MatrixProduct& product, const Blocks& blocks, std::size_t size) {
  constexpr Var none = MatrixProduct::noVariable;
  std::vector<Var> cellOf(size, none);
  for (Var cell = 0; cell < product.cells().size(); ++cell) cellOf[product.cells()[cell]] = cell;
  const auto width = static_cast<Var>(product.right().size());
  const MatrixProduct::Pair& pair = product.symmetricPairs()[0];
  return std::ranges::all_of(blocks.squares, [&](const Square& square) {
    Var first = none;
    bool inRow = true, inColumn = true;
    for (const Term& term : blocks.terms(square)) {
      const Var cell = cellOf[term.monomial.first()];
      if (cell == none) continue;
      if (first == none) first = cell;
      inRow = inRow && cell / width == first / width;
      inColumn = inColumn && cell % width == first % width;
    }
    return (inRow && inColumn) || (inRow && pair.leftLines[first / width].diagonal == 0) ||
           (inColumn && pair.rightLines[first % width].diagonal == 0);
  });
}

/// Whether no two squares have two variables in common.
bool squaresAreApart(const Blocks& blocks, const Holders& holders) {
  std::vector<std::uint32_t> metBy(blocks.squares.size(), UINT32_MAX);
  for (std::uint32_t block = 0; block < blocks.squares.size(); ++block)
    for (const Term& term : blocks.terms(blocks.squares[block]))
      for (const std::uint32_t other : holders[term.monomial.first()])
        if (other != block && std::exchange(metBy[other], block) == block) return false;
  return true;
}

/// Whether no listed coupling is one of a square.
bool avoidsSquares(Terms listed, const Blocks& blocks, const Holders& holders, int threads) {
  const auto meets = scanInParts(listed, holders.size(), threads, [&](Terms part) {
    // For each variable, the last row that shares a square with it.
    std::vector<Var> markedBy(holders.size(), UINT32_MAX);
    for (std::size_t length = 0; !part.empty(); part = part.subspan(length)) {
      length = firstRowLength(part);
      const Var row = part[0].monomial.first();
      if (row >= holders.size()) break;
      for (const std::uint32_t square : holders[row])
        for (const Term& term : llvm::reverse(blocks.terms(blocks.squares[square]))) {
          if (term.monomial.first() == row) break;
          markedBy[term.monomial.first()] = row;
        }
      for (const Term& term : part.first(length)) {
        if (term.monomial.second() < holders.size() && markedBy[term.monomial.second()] == row) return 1;
      }
    }
    return 0;
  });
  return std::ranges::max(meets) == 0;
}

bool areApart(const Blocks& blocks, Terms listed, std::size_t size, int threads) {
  std::vector<bool> isCell(size);
  for (const MatrixProduct& product : blocks.products) {
    if (!listed.empty() || !isPlain(product) || !avoidsSquares(product, blocks, size)) return false;
    for (const Var var : product.cells()) {
      if (isCell[var]) return false;
      isCell[var] = true;
    }
  }
  const Holders holders(size, [&](auto add) {
    for (std::uint32_t block = 0; block < blocks.squares.size(); ++block)
      for (const Term& term : blocks.terms(blocks.squares[block])) add(term.monomial.first(), block);
  });
  return squaresAreApart(blocks, holders) && avoidsSquares(listed, blocks, holders, threads);
}

class FactorStatistics {
public:
  /// It counts in wholes, or with `parts` of 4 in quarters.
  FactorStatistics(std::size_t size, int parts) : parts_(parts), spreads_(size), later_(size) {}

  void add(const Square& square, Terms terms) {
    const std::int64_t factor = (square.couplingFactor() * parts_).small();
    if (factor == 0) return;
    after_.assign(terms.size(), {});
    for (std::size_t k = terms.size() - 1; k > 0; --k)
      (after_[k - 1] = after_[k]).add(SignedSums::of(terms[k].coefficient.small()));
    SignedSums before;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const auto& [monomial, coefficient] = terms[k];
      later_[monomial.first()] += after_[k].count;
      after_[k].add(before);
      spreads_[monomial.first()].add(after_[k].times(SignedSums::of(factor * coefficient.small())));
      before.add(SignedSums::of(coefficient.small()));
    }
    offerFirst(terms[0].monomial.first(), terms[1].monomial.first());
  }

  void add(const MatrixProduct& product) {
    const SignedSums factor = SignedSums::of((product.couplingFactor() * parts_).small());
    for (const MatrixProduct::Pair& pair : product.symmetricPairs()) {
      const Var* var = product.cells().data();
      for (const Line& row : pair.leftLines) {
        const SignedSums weighted = row.whole().times(factor);
        for (const Line& column : pair.rightLines) {
          const SignedSums inner = column.whole();
          spreads_[*var].add(weighted.times(inner));
          later_[*var++] += row.later * inner.count + (row.diagonal != 0 ? column.later : 0);
        }
      }
    }
    const std::span<const Var> cells = product.cells();
    for (std::size_t cell = 0; cell < cells.size() && (!first_ || cells[cell] <= first_->first()); ++cell)
      if (later_[cells[cell]] > 0)
        product.forEachCoupling(cell, cells[cell],
                                [&](Var other, const Number& /*value*/) { offerFirst(cells[cell], other); });
  }

  /// Adds itself to the statistics of the listed couplings.
  void addTo(CouplingStatistics& statistics, bool withExtents) const {
    const std::size_t size = std::max(spreads_.size(), statistics.degrees.size());
    statistics.degrees.resize(size);
    statistics.laterDegrees.resize(size);
    SignedSums whole;
    for (Var var = 0; var < spreads_.size(); ++var) {
      statistics.degrees[var] += spreads_[var].count;
      statistics.laterDegrees[var] += later_[var];
      whole.add(spreads_[var]);
    }
    if (first_ && (statistics.count == 0 || *first_ < statistics.first)) statistics.first = *first_;
    statistics.count += whole.count / 2;
    if (whole.count > 0)
      for (const std::int64_t end : {whole.smallest, whole.widest()})
        statistics.range.add(Number(end) / parts_);
    statistics.isSmall =
        statistics.isSmall && parts_ == 1 &&
        (whole.positive - whole.negative) / 2 + (statistics.sums.high - statistics.sums.low).small() <
            CouplingStatistics::greatestTotal;
    if (!statistics.isSmall) {
      statistics.sums = {};
      statistics.extents.clear();
      return;
    }
    statistics.sums.low += static_cast<std::int64_t>(whole.negative / 2);
    statistics.sums.high += static_cast<std::int64_t>(whole.positive / 2);
    if (!withExtents) return;
    statistics.extents.resize(size);
    for (Var var = 0; var < spreads_.size(); ++var) {
      const SignedSums& spread = spreads_[var];
      statistics.extents[var].add({static_cast<std::int64_t>(spread.positive),
                                   static_cast<std::int64_t>(spread.negative), spread.greatest,
                                   spread.least});
    }
  }

private:
  void offerFirst(Var a, Var b) {
    if (!first_ || Monomial(a, b) < *first_) first_ = Monomial(a, b);
  }

  int parts_;
  LargeVector<SignedSums> spreads_;
  std::vector<SignedSums> after_;
  std::vector<std::uint32_t> later_;
  std::optional<Monomial> first_;
};

} // namespace

std::optional<CouplingStatistics> statisticsFromFactors(const Blocks& blocks, Terms listed, bool withExtents,
                                                        int threads) {
  const std::size_t size = blocks.matrixSize();
  const bool isWhole = blocks.hasSmallNumbers();
  // Quarters may add up to whole couplings, which only a look at each can tell.
  if ((!isWhole && withExtents) || !MachineBlocks::fit(blocks) || !areApart(blocks, listed, size, threads))
    return {};
  FactorStatistics factors(size, isWhole ? 1 : 4);
  for (const Square& square : blocks.squares) factors.add(square, blocks.terms(square));
  for (const MatrixProduct& product : blocks.products) factors.add(product);
  const Blocks none;
  CouplingRows rows(listed, none, CouplingRows::Upper, threads);
  CouplingStatistics statistics = couplingStatistics(rows, withExtents, threads);
  factors.addTo(statistics, withExtents);
  return statistics;
}

} // namespace quboc
