#pragma once

#include "ir/algebra/polynomial.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

/// Adds up the entries of one matrix row at a time. Each thread needs its own.
class alignas(64) RowSum {
public:
  struct Row {
    /// Its columns lie in begin..end - 1.
    Var index, begin, end;
    /// At least the number of its entries.
    std::size_t count;
    /// Whether the entries come by ascending column, each column once.
    bool isInOrder;
  };

  /// `visit(add)` calls `add(column, value)` for each entry. The sums that are not zero go to `out`, sorted.
  template <typename Visit>
  [[gnu::flatten]] void append(const Row& row, Visit visit, LargeVector<Term>& out) {
    const std::size_t width = row.end - row.begin;
    const auto emit = [&out, index = row.index](Var column, Number&& value) {
      if (!value.isZero()) out.emplace_back(Monomial(index, column), std::move(value));
    };
    if (row.isInOrder) return visit(emit);
    // A row that is nearly empty is sorted. Any other is summed in a table, which is then searched: in full
    // if the row is dense, and otherwise by a bit for each column.
    if (1024 * row.count < width) {
      const std::size_t begin = out.size();
      visit(emit);
      return normalizeFrom(out, begin);
    }
    sums_.resize(row.end);
    Number* const sums = sums_.data();
    if (4 * row.count >= width) {
      visit([sums](Var column, const Number& value) { sums[column] += value; });
      for (Var column = row.begin; column < row.end; ++column) emit(column, std::move(sums[column]));
      return;
    }
    marks_.resize(row.end / 64 + 1);
    std::uint64_t* const marks = marks_.data();
    visit([sums, marks](Var column, const Number& value) {
      sums[column] += value;
      marks[column / 64] |= std::uint64_t{1} << (column % 64);
    });
    for (const Var column : takeMarks(row.begin / 64, row.count)) emit(column, std::move(sums[column]));
  }

private:
  /// The marked columns, which are at most `count`.
  std::span<const Var> takeMarks(Var firstWord, std::size_t count) {
    if (columns_.size() <= count) columns_.resize(count + 1);
    Var* next = columns_.data();
    const std::span<std::uint64_t> marks = marks_;
    for (Var word = firstWord; word < marks.size(); ++word) {
      std::uint64_t bits = std::exchange(marks[word], 0);
      const auto takeOne = [&] {
        *next = word * 64 + std::countr_zero(bits | (std::uint64_t{1} << 63));
        next += bits != 0 ? 1 : 0;
        bits &= bits - 1;
      };
      // Most words have a mark or two, which are taken without a branch to mispredict.
      takeOne();
      takeOne();
      while (bits != 0) takeOne();
    }
    return {columns_.data(), next};
  }

  LargeVector<Var> columns_;
  /// Both are all zeros between rows.
  LargeVector<Number> sums_;
  LargeVector<std::uint64_t> marks_;
};

/// Appends the bands that `build(band, worker, out)` makes, in order. They hold at most `mostTerms`.
void appendBands(LargeVector<Term>& result, std::size_t bands, std::size_t mostTerms, int threads,
                 llvm::function_ref<void(std::size_t, int, LargeVector<Term>&)> build);

} // namespace quboc
