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

SparseMatrix::SparseMatrix(std::size_t size, Terms entries)
    : entries_(isNormal(entries) ? LargeVector<Term>(entries) : mirrored(size, mirrored(size, entries))) {
  normalizeFrom(entries_, 0);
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
  LargeVector<Term> both(entries_.size() + other.entries_.size());
  std::merge(entries_.begin(), entries_.end(), other.entries_.begin(), other.entries_.end(), both.begin(),
             [](const Term& a, const Term& b) { return a.monomial < b.monomial; });
  normalizeFrom(both, 0);
  return {size(), both};
}

} // namespace quboc
