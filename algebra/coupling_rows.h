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
  [[nodiscard]] std::size_t mostEntries() const { return mostEntries_; }

  /// A worker must ask for its bands in ascending order. Each holds until it asks for the next.
  Terms band(std::size_t index, int worker);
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

} // namespace quboc
