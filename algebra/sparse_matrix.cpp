#include "algebra/sparse_matrix.h"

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

} // namespace

SparseMatrix::SparseMatrix(std::size_t size, LargeVector<Term> entries) : entries_(std::move(entries)) {
  if (!isNormal(entries_)) {
    entries_ = mirrored(size, mirrored(size, entries_));
    normalizeFrom(entries_, 0);
  }
  starts_ = rowStarts(entries_, size);
}

Number SparseMatrix::at(Var index, Var column) const {
  const Terms entries = row(index);
  const auto found = std::ranges::lower_bound(entries, column, {},
                                              [](const Term& entry) { return entry.monomial.second(); });
  return found != entries.end() && found->monomial.second() == column ? found->coefficient : 0;
}

SparseMatrix SparseMatrix::transposed() const { return {size(), mirrored(size(), entries_)}; }

SparseMatrix SparseMatrix::plus(const SparseMatrix& other) const {
  LargeVector<Term> sums;
  sums.reserve(entries_.size() + other.entries_.size());
  const Term* next = other.entries_.begin();
  for (const auto& [place, value] : entries_) {
    for (; next != other.entries_.end() && next->monomial < place; ++next) sums.push_back(*next);
    const bool meets = next != other.entries_.end() && next->monomial == place;
    if (Number sum = meets ? value + next++->coefficient : value; !sum.isZero())
      sums.emplace_back(place, std::move(sum));
  }
  sums.append({next, other.entries_.end()});
  return {size(), std::move(sums)};
}

bool SparseMatrix::isSymmetric() const {
  // Row after row, each entry's mirror is the first of its own row that has not been met.
  std::vector<std::uint32_t> next = starts_;
  for (const auto& [place, value] : entries_) {
    const std::uint32_t at = next[place.second()]++;
    if (at >= starts_[place.second() + 1] || entries_[at].monomial.second() != place.first() ||
        entries_[at].coefficient != value)
      return false;
  }
  return true;
}

} // namespace quboc
