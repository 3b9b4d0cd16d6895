#pragma once

#include "ir/algebra/machine_rows.h"
#include "ir/algebra/row_sum.h"
#include "ir/support/groups.h"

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
  [[nodiscard]] Var bandStart(std::size_t index) const { return bandStarts_[index]; }

  /// A worker must ask for its bands in ascending order. Each holds until it asks for the next.
  Terms band(std::size_t index, int worker);
  /// Calls `visit(row, write)` for each row of a band. `write(columns, values)` puts its entries straight
  /// into the reader's memory, as doubles, and returns their number.
  template <typename Visit> void writeBand(std::size_t index, int worker, Visit visit) {
    Worker& own = workers_[worker];
    const Var begin = bandStarts_[index], end = bandStarts_[index + 1];
    Terms rest = machine_ ? listedBand(begin, end, own) : band(index, worker);
    for (Var row = begin; row < end; ++row) {
      const Terms terms =
          rest.first(machine_ || blocks_.empty() ? listedStarts_[row + 1] - listedStarts_[row]
                     : rest.empty() || rest[0].monomial.first() != row ? 0
                                                                       : firstRowLength(rest));
      rest = rest.subspan(terms.size());
      visit(row, [&](Var* columns, double* values) { return writeRow(row, terms, own, columns, values); });
    }
  }
  /// For both halves, and a reader that wants each column beside its value. `prepare(count)` gives room for
  /// `count` more entries, as a function `put(position, column, value)`, which gets them in any order.
  template <typename Prepare> void scatterBand(std::size_t index, int worker, Prepare prepare) {
    Worker& own = workers_[worker];
    if (const Var begin = bandStarts_[index], end = bandStarts_[index + 1]; blocks_.empty())
      return mirrorListed(begin, end, own,
                          [put = prepare(listedStarts_[end] - listedStarts_[begin])](
                              std::size_t position, Var /*row*/, Var column, const Number& value) {
                            put(position, column, value.toDouble());
                          });
    own.row.makeRoom(size());
    Var* const columns = own.row.columns.data();
    double* const values = own.row.values.data();
    writeBand(index, worker, [&](Var /*row*/, auto write) {
      const std::size_t count = write(columns, values);
      const auto put = prepare(count);
      for (std::size_t position = 0; position < count; ++position)
        put(position, columns[position], values[position]);
    });
  }
  /// Calls `visit(entries, worker)` for each row that has entries, on all threads.
  void forEachRow(llvm::function_ref<void(Terms, int)> visit);
  /// For the upper half.
  void appendTo(LargeVector<Term>& terms);

private:
  /// A variable's place in a product.
  struct Cell {
    std::uint32_t product, cell;
  };
  struct Worker {
    RowSum sum;
    MachineRow merger;
    MachineEntries row;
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
  /// `terms` are the listed ones where the blocks are machine numbers, and otherwise the whole row.
  std::size_t writeRow(Var row, Terms terms, Worker& worker, Var* columns, double* values) const;
  void buildBand(std::size_t index, Worker& worker, LargeVector<Term>& out) const;

  Terms listed_;
  const Blocks& blocks_;
  Half half_;
  /// Where that is exact. Otherwise the rows are summed as `Number`s.
  std::optional<MachineBlocks> machine_;
  /// Where each row starts among the listed couplings, and among the listed entries of the chosen half.
  std::vector<std::uint32_t> upperStarts_, listedStarts_;
  Groups<MachineBlocks::SquareTerm> inSquares_;
  Groups<Cell> inProducts_;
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
        prefetch(terms + ahead);
    const Term *term = terms + cursors[row], *const stop = terms + starts[row + 1];
    while (term != stop && term->monomial.second() < begin) ++term;
    for (; term != stop && term->monomial.second() < end; ++term)
      put(next[term->monomial.second() - begin]++, term->monomial.second(), row, term->coefficient);
    cursors[row] = static_cast<std::uint32_t>(term - terms);
    if (row < begin) continue;
    std::size_t position = next[row - begin];
    for (term = terms + starts[row]; term != stop; ++term) {
      put(position++, row, term->monomial.second(), term->coefficient);
    }
  }
}

} // namespace quboc
