#pragma once

#include "algebra/blocks.h"
#include "algebra/row_sum.h"
#include "support/groups.h"

namespace quboc {

/// The matrix of some listed couplings plus blocks, made a band of rows at a time so that it is never held.
/// An entry is a term whose monomial holds its row and its column. Entries are sorted, and none is zero.
class CouplingRows {
public:
  enum Half : std::uint8_t {
    Upper, ///< each coupling once
    Both,  ///< each coupling in the rows of both of its variables, which must differ
  };

  /// It refers to the couplings, which are normal, and to the blocks. For `Both`, `degrees` may tell how
  /// many listed couplings each variable has.
  CouplingRows(Terms listed, const Blocks& blocks, Half half, int threads,
               std::span<const std::uint32_t> degrees = {});

  [[nodiscard]] std::size_t size() const { return upperStarts_.size() - 1; }
  [[nodiscard]] std::size_t bandCount() const { return bandStarts_.size() - 1; }
  /// At least the number of entries.

  /// A worker must ask for its bands in ascending order. Each holds until it asks for the next.
  Terms band(std::size_t index, int worker);
  /// As `band` for both halves, but straight into the reader's memory. `prepare(count)` returns a function
  /// `put(position, row, column, value)`, which gets each entry once, in any order.
  template <typename Prepare> void scatterBand(std::size_t index, int worker, Prepare prepare) {
    const Var begin = bandStarts_[index], end = bandStarts_[index + 1];
    if (blocks_.empty())
      return mirrorListed(begin, end, workers_[worker], prepare(listedStarts_[end] - listedStarts_[begin]));
    const Terms entries = band(index, worker);
    const auto put = prepare(entries.size());
    for (std::size_t position = 0; position < entries.size(); ++position)
      put(position, entries[position].monomial.first(), entries[position].monomial.second(),
          entries[position].coefficient);
  }
  /// Calls `visit(entries, worker)` for each row that has entries, on all threads.
  void forEachRow(llvm::function_ref<void(Terms, int)> visit);
  /// For the upper half.
  void appendTo(LargeVector<Term>& terms);

private:
  /// A variable's place in a square or in a product.
  struct Place {
    std::uint32_t block, position;
  };
  struct Worker {
    RowSum sum;
    LargeVector<Term> listed, entries;
    /// For each row of the listed couplings, how far it has been mirrored.
    std::vector<std::uint32_t> cursors;
  };

  void countListed(std::span<const std::uint32_t> degrees);
  void cutBands();
  [[nodiscard]] RowSum::Row describe(Var row) const;
  Terms listedBand(Var begin, Var end, Worker& worker) const;
  template <typename Put> void mirrorListed(Var begin, Var end, Worker& worker, Put put) const;
  void prefetchSquares(Var row) const;
  void buildBand(std::size_t index, Worker& worker, LargeVector<Term>& out) const;

  Terms listed_;
  const Blocks& blocks_;
  Half half_;
  /// Where each row starts among the listed couplings, and among the listed entries of the chosen half.
  std::vector<std::uint32_t> upperStarts_, listedStarts_;
  Groups<Place> inSquares_, inProducts_;
  std::vector<Var> bandStarts_{0};
  std::size_t mostEntries_ = 0;
  std::vector<Worker> workers_;
};

/// Puts both halves of the listed couplings in those rows. The lower half is scattered within one band, which
/// the cache holds.
template <typename Put> void CouplingRows::mirrorListed(Var begin, Var end, Worker& worker, Put put) const {
  if (worker.cursors.empty()) worker.cursors = upperStarts_;
  std::uint32_t* const cursors = worker.cursors.data();
  std::vector<std::uint32_t> positions(end - begin);
  std::uint32_t* const next = positions.data();
  for (Var row = begin; row < end; ++row) next[row - begin] = listedStarts_[row] - listedStarts_[begin];
  const Term* const terms = listed_.data();
  const std::uint32_t* const starts = upperStarts_.data();
  // About how many terms a row has in this band and in those that other workers took since the last.
  const std::uint32_t reach =
      std::min<std::uint32_t>(2 * (listedStarts_[end] - listedStarts_[begin]) / upperStarts_.size() + 1, 32);
  for (Var row = 0; row < end; ++row) {
    if (const Var later = row + 8; later < end)
      for (std::uint32_t ahead = cursors[later], last = std::min(ahead + reach, starts[later + 1]);
           ahead < last; ahead += 4)
        __builtin_prefetch(terms + ahead);
    const Term *term = terms + cursors[row], *const stop = terms + starts[row + 1];
    while (term != stop && term->monomial.second() < begin) ++term;
    for (; term != stop && term->monomial.second() < end; ++term)
      put(next[term->monomial.second() - begin]++, term->monomial.second(), row, term->coefficient);
    cursors[row] = static_cast<std::uint32_t>(term - terms);
    if (row < begin) continue;
    std::size_t position = next[row - begin];
    for (term = terms + starts[row]; term != stop; ++term) {
      prefetchBeyond(term);
      put(position++, row, term->monomial.second(), term->coefficient);
    }
  }
}

} // namespace quboc
