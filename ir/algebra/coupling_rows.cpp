#include "ir/algebra/coupling_rows.h"

#include "ir/support/parallel.h"

namespace quboc {

CouplingRows::CouplingRows(Terms listed, const Blocks& blocks, Half half, int threads,
                           std::span<const std::uint32_t> degrees)
    : listed_(listed), blocks_(blocks), half_(half),
      upperStarts_(rowStarts(listed, blocks.matrixSize(), threads)), listedStarts_(upperStarts_),
      workers_(threads) {
  if (half == Both) countListed(degrees);
  if (!blocks.empty()) {
    if (MachineBlocks::fit(blocks, listed, threads)) machine_.emplace(blocks);
    inSquares_ = Groups<MachineBlocks::SquareTerm>(size(), [&](auto add) {
      for (std::uint32_t block = 0; block < blocks.squares.size(); ++block) {
        const Square& square = blocks.squares[block];
        const Terms terms = blocks.terms(square);
        // The last variable has nothing above the diagonal.
        for (std::uint32_t position = 0; position + (half == Upper ? 1 : 0) < terms.size(); ++position)
          add(terms[position].monomial.first(),
              MachineBlocks::SquareTerm{block, square.begin, square.size, position});
      }
    });
    inProducts_ = Groups<Cell>(size(), [&](auto add) {
      for (std::uint32_t block = 0; block < blocks.products.size(); ++block) {
        const std::span<const Var> cells = blocks.products[block].cells();
        for (std::uint32_t cell = 0; cell < cells.size(); ++cell)
          if (cells[cell] != MatrixProduct::noVariable) add(cells[cell], Cell{block, cell});
      }
    });
  }
  cutBands();
}

void CouplingRows::countListed(std::span<const std::uint32_t> degrees) {
  std::vector<std::uint32_t> counted;
  if (degrees.empty()) {
    counted.resize(size());
    for (const Term& term : listed_) ++counted[term.monomial.second()];
    for (Var row = 0; row < size(); ++row) counted[row] += upperStarts_[row + 1] - upperStarts_[row];
    degrees = counted;
  }
  std::partial_sum(degrees.begin(), degrees.begin() + static_cast<std::ptrdiff_t>(size()),
                   listedStarts_.begin() + 1);
}

void CouplingRows::cutBands() {
  // A band should fit the cache. But mirroring one looks at every earlier row, so those grow with the rows.
  const std::size_t bandEntries =
      half_ == Both && !listed_.empty() ? std::max<std::size_t>(1 << 16, 8 * size()) : 1 << 14;
  std::size_t cutAt = 0;
  for (Var row = 0; row < size(); ++row) {
    const RowSum::Row shape = describe(row);
    mostEntries_ += std::min<std::size_t>(shape.count, shape.end - shape.begin);
    if (row + 1 < size() && mostEntries_ - cutAt < bandEntries) continue;
    bandStarts_.push_back(row + 1);
    cutAt = mostEntries_;
  }
}

RowSum::Row CouplingRows::describe(Var row) const {
  const Var least = half_ == Upper ? row : 0;
  std::size_t count = listedStarts_[row + 1] - listedStarts_[row], sortedRuns = count > 0 ? 1 : 0;
  if (!blocks_.empty()) {
    for (const MachineBlocks::SquareTerm& place : inSquares_[row])
      count += place.size - 1 - (half_ == Upper ? place.position : 0);
    sortedRuns += inSquares_[row].size();
    for (const auto [block, cell] : inProducts_[row]) {
      count += blocks_.products[block].mostCouplings(cell, least);
      sortedRuns += blocks_.products[block].isInOrder() ? 1 : 2;
    }
  }
  return {row, least, static_cast<Var>(size()), count, sortedRuns <= 1};
}

Terms CouplingRows::listedBand(Var begin, Var end, Worker& worker) const {
  const std::size_t count = listedStarts_[end] - listedStarts_[begin];
  if (half_ == Upper) return listed_.subspan(upperStarts_[begin], count);
  if (count == 0) return {};
  worker.listed.clear();
  mirrorListed(begin, end, worker,
               [entries = worker.listed.extend(count)](std::size_t position, Var row, Var column,
                                                       const Number& value) {
                 std::construct_at(entries + position, Monomial(row, column), value);
               });
  return worker.listed;
}

/// With many short squares, each row needs a few of them from anywhere in memory.
void CouplingRows::prefetchSquares(Var row) const {
  constexpr Var lookAhead = 4;
  if (row + lookAhead >= size()) return;
  for (const MachineBlocks::SquareTerm& place : inSquares_[row + lookAhead]) machine_->prefetch(place);
}

std::size_t CouplingRows::writeRow(Var row, Terms terms, Worker& worker, Var* columns, double* values) const {
  if (!machine_) {
    for (const auto& [pair, coefficient] : terms) {
      *columns++ = pair.second();
      *values++ = coefficient.toDouble();
    }
    return terms.size();
  }
  prefetchSquares(row);
  const RowSum::Row shape = describe(row);
  worker.merger.begin(shape.count);
  worker.merger.addListed(terms);
  for (const MachineBlocks::SquareTerm& place : inSquares_[row])
    worker.merger.addSquare(*machine_, place, half_ == Both);
  for (const auto [block, cell] : inProducts_[row])
    worker.merger.addProduct(blocks_.products[block], cell, shape.begin);
  return worker.merger.finish(columns, values);
}

void CouplingRows::buildBand(std::size_t index, Worker& worker, LargeVector<Term>& out) const {
  const Var begin = bandStarts_[index], end = bandStarts_[index + 1];
  const Terms band = listedBand(begin, end, worker);
  for (Var row = begin; row < end; ++row) {
    const Terms listed =
        band.subspan(listedStarts_[row] - listedStarts_[begin], listedStarts_[row + 1] - listedStarts_[row]);
    if (machine_) {
      worker.row.makeRoom(size());
      Var* const columns = worker.row.columns.data();
      double* const values = worker.row.values.data();
      const std::size_t count = writeRow(row, listed, worker, columns, values);
      Term* const entries = out.extend(count);
      for (std::size_t k = 0; k < count; ++k)
        std::construct_at(entries + k, Monomial(row, columns[k]), numberOfQuarters(values[k]));
      continue;
    }
    const RowSum::Row shape = describe(row);
    const auto visit = [&](auto add) {
      for (const Term& term : listed) {
        add(term.monomial.second(), Number(term.coefficient));
      }
      for (const auto [block, first, size, position] : inSquares_[row]) {
        const Terms terms = blocks_.terms(blocks_.squares[block]);
        const Number factor = blocks_.squares[block].couplingFactor() * terms[position].coefficient;
        for (const Terms others : {terms.first(half_ == Both ? position : 0), terms.subspan(position + 1)})
          for (const Term& other : others) add(other.monomial.first(), factor * other.coefficient);
      }
      for (const auto [block, cell] : inProducts_[row])
        blocks_.products[block].forEachCoupling(cell, shape.begin, add);
    };
    worker.sum.append(shape, visit, out);
  }
}

Terms CouplingRows::band(std::size_t index, int worker) {
  Worker& own = workers_[worker];
  if (blocks_.empty()) return listedBand(bandStarts_[index], bandStarts_[index + 1], own);
  own.entries.clear();
  buildBand(index, own, own.entries);
  return own.entries;
}

void CouplingRows::forEachRow(llvm::function_ref<void(Terms, int)> visit) {
  const int threads = bandCount() < 8 ? 1 : static_cast<int>(workers_.size());
  parallelFor(bandCount(), threads, [&](std::size_t index, int worker) {
    for (Terms rest = band(index, worker); !rest.empty();) {
      const Var row = rest[0].monomial.first();
      const std::size_t length =
          blocks_.empty() ? listedStarts_[row + 1] - listedStarts_[row] : firstRowLength(rest);
      visit(rest.first(length), worker);
      rest = rest.subspan(length);
    }
  });
}

void CouplingRows::appendTo(LargeVector<Term>& terms) {
  appendBands(terms, bandCount(), mostEntries_, static_cast<int>(workers_.size()),
              [&](std::size_t index, int worker, LargeVector<Term>& out) {
                buildBand(index, workers_[worker], out);
              });
}

} // namespace quboc
