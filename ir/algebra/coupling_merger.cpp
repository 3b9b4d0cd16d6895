#include "ir/algebra/coupling_merger.h"

#include "ir/algebra/row_sum.h"
#include "ir/support/groups.h"
#include "ir/support/parallel.h"

namespace quboc {
namespace {

/// A small number owns nothing, so its memory need not be written.
Number consume(Term& term) {
  if (term.coefficient.isSmall()) [[likely]]
    return term.coefficient;
  return std::exchange(term.coefficient, 0);
}

bool isInOrder(std::span<Term* const> row) {
  return std::adjacent_find(row.begin(), row.end(), [](const Term* a, const Term* b) {
           return a->monomial.second() >= b->monomial.second();
         }) == row.end();
}

Var greatestCoupled(Terms terms, int threads) {
  return std::ranges::max(scanInParts(terms, 0, threads, [](Terms part) {
    Var greatest = 0;
    for (const Term& term : part) {
      greatest = std::max(greatest, term.monomial.isQuadratic() ? term.monomial.second() : 0);
    }
    return greatest;
  }));
}

} // namespace

CouplingMerger::Shape CouplingMerger::shapeOf(std::size_t size, std::size_t work) {
  Shape shape{.size = size};
  shape.mostTerms = std::min(work, shape.size * (shape.size + 1) / 2);
  constexpr std::size_t bandTerms = 1 << 13, mostBands = 2048;
  while ((shape.size >> shape.shift) > std::min(work / bandTerms, mostBands)) ++shape.shift;
  return shape;
}

CouplingMerger::CouplingMerger(std::span<Term> sorted, std::span<Term> more, int threads)
    : sorted_(sorted), threads_(threads),
      sortedStarts_(rowStarts(sorted, greatestCoupled(more, threads) + 1)),
      shape_(shapeOf(sortedStarts_.size() - 1, sorted.size() + more.size())),
      bandCount_(((shape_.size - 1) >> shape_.shift) + 1), more_(more, shape_.shift, bandCount_, threads) {}

void CouplingMerger::buildBand(std::size_t band, RowSum& sum, LargeVector<Term>& out) const {
  const auto first = static_cast<Var>(band << shape_.shift), size = static_cast<Var>(shape_.size);
  const std::size_t count = std::min(std::size_t{1} << shape_.shift, shape_.size - first);
  const Groups<Term*> unsorted(count, [&](auto add) {
    more_.forEachTerm(band, [&](Term& term) { add(term.monomial.first() - first, &term); });
  });
  for (Var row = first; row < first + count; ++row) {
    const std::span<Term> sorted =
        sorted_.subspan(sortedStarts_[row], sortedStarts_[row + 1] - sortedStarts_[row]);
    const std::span<Term* const> more = unsorted[row - first];
    sum.append(
        {row, row, size, sorted.size() + more.size(), more.empty() || (sorted.empty() && isInOrder(more))},
        [&](auto add) {
          for (Term& term : sorted) {
            add(term.monomial.second(), consume(term));
          }
          for (Term* term : more) add(term->monomial.second(), consume(*term));
        },
        out);
  }
}

void CouplingMerger::build(LargeVector<Term>& result) const {
  std::vector<RowSum> sums(threads_);
  appendBands(
      result, bandCount_, shape_.mostTerms, threads_,
      [&](std::size_t band, int worker, LargeVector<Term>& out) { buildBand(band, sums[worker], out); });
}

} // namespace quboc
