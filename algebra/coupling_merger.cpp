#include "algebra/coupling_merger.h"

#include "support/parallel.h"

namespace quboc {

/// What one thread needs to build bands.
class alignas(64) CouplingMerger::Worker {
public:
  LargeVector<Term> built;
  /// Where those go in the result.
  Term* place = nullptr;

  void buildBand(const CouplingMerger& rows, std::size_t band, LargeVector<Term>& out) {
    const auto first = static_cast<Var>(band << rows.shape_.shift);
    const std::size_t count = std::min(std::size_t{1} << rows.shape_.shift, rows.shape_.size - first);
    const Groups<Term*> given(count, [&](auto add) {
      rows.more_.forEachTerm(band, [&](Term& term) { add(term.monomial.first() - first, &term); });
    });
    for (Var row = first; row < first + count; ++row) {
      const std::uint32_t begin = rows.sortedStarts_[row], end = rows.sortedStarts_[row + 1];
      buildRow({row, rows.sorted_.subspan(begin, end - begin), given[row - first], rows.entries_[row],
                rows.squares_},
               rows.shape_.size, out);
    }
  }

private:
  /// All that goes into one row.
  struct Sources {
    Var row;
    std::span<Term> sorted;
    std::span<Term* const> given;
    std::span<const SquareEntry> entries;
    std::span<const CrossTerms> squares;

    [[nodiscard]] std::size_t count() const {
      std::size_t total = sorted.size() + given.size();
      for (const auto [square, position] : entries) total += squares[square].linear.size() - position - 1;
      return total;
    }

    [[nodiscard]] bool isInOrder() const {
      const auto outOfOrder = [](const Term* a, const Term* b) {
        return a->monomial.second() >= b->monomial.second();
      };
      return int{!sorted.empty()} + int{!given.empty()} + entries.size() <= 1 &&
             std::adjacent_find(given.begin(), given.end(), outOfOrder) == given.end();
    }

    /// Calls `add(column, value)` for each.
    template <typename Add> [[gnu::flatten]] void consumeTerms(Add add) const {
      const auto consumeTerm = [&](Term& term) {
        // A small number owns nothing, so its memory need not be written.
        if (term.coefficient.isSmall()) [[likely]]
          add(term.monomial.second(), Number(term.coefficient));
        else
          add(term.monomial.second(), std::exchange(term.coefficient, 0));
      };
      for (Term& term : sorted) {
        prefetchBeyond(&term);
        consumeTerm(term);
      }
      for (Term* term : given) consumeTerm(*term);
      for (const auto [square, position] : entries) {
        const Terms linear = squares[square].linear;
        const Number factor = squares[square].weight * linear[position].coefficient;
        for (const Term& other : linear.subspan(position + 1))
          add(other.monomial.first(), factor * other.coefficient);
      }
    }
  };

  [[gnu::flatten]] void buildRow(const Sources& sources, std::size_t size, LargeVector<Term>& out) {
    const Var row = sources.row;
    const std::size_t count = sources.count(), width = size - row;
    const auto emit = [&out, row](Var column, Number&& value) {
      if (!value.isZero()) out.emplace_back(Monomial(row, column), std::move(value));
    };
    if (sources.isInOrder()) return sources.consumeTerms(emit);
    // A row that is nearly empty is sorted. Any other is summed in a table, which is then searched: in full
    // if the row is dense, and otherwise by a bit for each column.
    if (1024 * count < width) {
      const std::size_t begin = out.size();
      sources.consumeTerms(emit);
      return normalizeFrom(out, begin);
    }
    sums_.resize(size);
    Number* const sums = sums_.data();
    if (4 * count >= width) {
      sources.consumeTerms([sums](Var column, const Number& value) { sums[column] += value; });
      for (Var column = row; column < size; ++column) emit(column, std::move(sums[column]));
      return;
    }
    marks_.resize(size / 64 + 1);
    std::uint64_t* const marks = marks_.data();
    sources.consumeTerms([sums, marks](Var column, const Number& value) {
      sums[column] += value;
      marks[column / 64] |= std::uint64_t{1} << (column % 64);
    });
    for (const Var column : takeMarks(row / 64, count)) emit(column, std::move(sums[column]));
  }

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

CouplingMerger::Shape CouplingMerger::shapeOf(Terms sorted, std::span<const std::uint32_t> starts, Terms more,
                                              std::span<const CrossTerms> squares, int threads) {
  Var last = std::ranges::max(scanInParts(more, 0, threads, [](Terms part) {
    Var greatest = 0;
    for (const Term& term : part) {
      prefetchBeyond(&term);
      greatest = std::max(greatest, term.monomial.isQuadratic() ? term.monomial.second() : 0);
    }
    return greatest;
  }));
  for (const std::uint32_t end : starts)
    if (end > 0) last = std::max(last, sorted[end - 1].monomial.second());
  std::size_t work = sorted.size() + more.size();
  for (const CrossTerms& square : squares) {
    if (!square.linear.empty()) last = std::max(last, square.linear.back().monomial.first());
    work += square.linear.size() * square.linear.size() / 2;
  }
  Shape shape{.size = std::size_t{last} + 1};
  shape.mostTerms = std::min(work, shape.size * (shape.size + 1) / 2);
  constexpr std::size_t bandTerms = 1 << 13, mostBands = 2048;
  while ((shape.size >> shape.shift) > std::min(work / bandTerms, mostBands)) ++shape.shift;
  return shape;
}

CouplingMerger::CouplingMerger(std::span<Term> sorted, std::span<Term> more,
                               std::span<const CrossTerms> squares, int threads)
    : sorted_(sorted), squares_(squares), threads_(threads),
      sortedStarts_(rowStarts(sorted, sorted.empty() ? 0 : sorted.back().monomial.first() + 1)),
      shape_(shapeOf(sorted, sortedStarts_, more, squares, threads)),
      bandCount_(((shape_.size - 1) >> shape_.shift) + 1), more_(more, shape_.shift, bandCount_, threads),
      entries_(shape_.size, [&](auto add) {
        for (std::uint32_t square = 0; square < squares.size(); ++square)
          for (std::uint32_t position = 0; position + 1 < squares[square].linear.size(); ++position)
            add(squares[square].linear[position].monomial.first(), SquareEntry{square, position});
      }) {
  sortedStarts_.resize(shape_.size + 1, static_cast<std::uint32_t>(sorted.size()));
}

void CouplingMerger::build(LargeVector<Term>& result) const {
  // The result must not move while threads copy into it.
  result.reserve(result.size() + shape_.mostTerms);
  const int threads = bandCount_ < 8 ? 1 : threads_;
  std::vector<Worker> workers(threads);
  parallelInOrder(
      bandCount_, threads,
      [&](std::size_t band, int index) {
        workers[index].buildBand(*this, band, threads == 1 ? result : workers[index].built);
      },
      [&](std::size_t /*band*/, int index) {
        workers[index].place = result.extend(workers[index].built.size());
      },
      [&](std::size_t /*band*/, int index) { workers[index].built.moveTo(workers[index].place); });
}

} // namespace quboc
