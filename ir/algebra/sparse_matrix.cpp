#include "ir/algebra/sparse_matrix.h"

#include "ir/support/parallel.h"

#include <atomic>
#include <numeric>

namespace quboc {
namespace {

/// Swaps rows and columns, and sorts by the new row. Entries of one row keep their order.
LargeVector<Term> mirrored(std::size_t size, Terms entries) {
  std::vector<std::uint32_t> next(size + 1);
  for (const Term& entry : entries) ++next[entry.monomial.second() + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  LargeVector<Term> result(entries.size());
  for (const auto& [place, value] : entries)
    result[next[place.second()]++] = {Monomial(place.second(), place.first()), value};
  return result;
}

constexpr auto columnOf = [](const Term& entry) { return entry.monomial.second(); };

/// Adds up a row of two sorted parts, and leaves zeros. Returns whether the parts overlapped.
bool mergeHalves(std::span<Term> row, std::size_t middle) {
  if (middle == 0 || middle == row.size() || columnOf(row[middle - 1]) < columnOf(row[middle])) return false;
  std::ranges::inplace_merge(row, row.begin() + static_cast<std::ptrdiff_t>(middle), {}, columnOf);
  for (std::size_t k = 1; k < row.size(); ++k)
    if (columnOf(row[k - 1]) == columnOf(row[k]))
      row[k].coefficient += std::exchange(row[k - 1].coefficient, 0);
  return true;
}

} // namespace

SparseMatrix::SparseMatrix(std::size_t size, LargeVector<Term> entries, int threads) {
  if (!isNormal(entries, threads)) {
    entries = mirrored(size, mirrored(size, entries));
    normalizeFrom(entries, 0);
  }
  const bool areSmall = hasSmallCoefficients(entries, threads);
  rows_ = std::make_shared<Rows>(size, std::move(entries), areSmall);
}

Number SparseMatrix::at(Var index, Var column) const {
  const Terms entries = row(index);
  const auto found = std::ranges::lower_bound(entries, column, {}, columnOf);
  return found != entries.end() && found->monomial.second() == column ? found->coefficient : 0;
}

SparseMatrix SparseMatrix::transposed() const {
  return SparseMatrix(std::make_shared<Rows>(size(), mirrored(size(), entries()), hasSmallEntries()));
}

SparseMatrix SparseMatrix::plusItsTranspose(int threads) const {
  // Each row of the sum has room for the mirrors of a column, and then for its own entries.
  const auto counts = scanInParts(entries(), size(), threads, [&](Terms part) {
    std::vector<std::uint32_t> inColumn(size());
    for (const Term& entry : part) ++inColumn[columnOf(entry)];
    return inColumn;
  });
  std::vector<std::size_t> starts(size() + 1);
  for (Var index = 0; index < size(); ++index) {
    starts[index + 1] = starts[index] + row(index).size();
    for (const std::vector<std::uint32_t>& inColumn : counts) starts[index + 1] += inColumn[index];
  }
  // A band looks at every row, so it must have far more entries than there are rows.
  const std::size_t bands = std::clamp<std::size_t>(starts.back() / (64 * size() + 65'536), 1, size() + 1);
  const auto forEachBand = [&](auto visit) {
    parallelFor(bands, threads, [&](std::size_t band, int /*worker*/) {
      visit(static_cast<Var>(size() * band / bands), static_cast<Var>(size() * (band + 1) / bands));
    });
  };
  std::vector<std::size_t> next = starts;
  LargeVector<Term> sums;
  Term* const places = sums.extend(starts.back());
  forEachBand([&](Var begin, Var end) {
    for (Var index = 0; index < size(); ++index) {
      const Terms own = row(index);
      for (auto entry = std::ranges::lower_bound(own, begin, {}, columnOf);
           entry != own.end() && columnOf(*entry) < end; ++entry)
        std::construct_at(places + next[columnOf(*entry)]++, Monomial(columnOf(*entry), index),
                          entry->coefficient);
    }
    for (Var index = begin; index < end; ++index)
      std::uninitialized_copy(row(index).begin(), row(index).end(), places + next[index]);
  });
  std::atomic<bool> overlaps = false;
  forEachBand([&](Var begin, Var end) {
    for (Var index = begin; index < end; ++index)
      if (mergeHalves({places + starts[index], places + starts[index + 1]}, next[index] - starts[index]))
        overlaps = true;
  });
  if (overlaps) sums.eraseIf([](const Term& entry) { return entry.coefficient.isZero(); });
  const bool areSmall = overlaps ? hasSmallCoefficients(sums, threads) : hasSmallEntries();
  return SparseMatrix(std::make_shared<Rows>(size(), std::move(sums), areSmall));
}

bool SparseMatrix::isSymmetric() const {
  // Row after row, each entry's mirror is the first of its own row that has not been met.
  const auto& [all, starts, areSmall] = *rows_;
  std::vector<std::uint32_t> next = starts;
  for (const auto& [place, value] : all) {
    const std::uint32_t at = next[place.second()]++;
    if (at >= starts[place.second() + 1] || columnOf(all[at]) != place.first() ||
        all[at].coefficient != value)
      return false;
  }
  return true;
}

Number SparseMatrix::clearDenominators() {
  if (hasSmallEntries()) return 1;
  LargeVector<Term> scaled(entries());
  Number factor = quboc::clearDenominators(scaled);
  if (factor != 1) *this = SparseMatrix(size(), std::move(scaled));
  return factor;
}

} // namespace quboc
