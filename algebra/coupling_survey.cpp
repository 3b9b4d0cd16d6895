#include "algebra/coupling_survey.h"

namespace quboc {
namespace {

using Extent = CouplingSurvey::Extent;

/// The sums may wrap around, and are then not used.
void merge(Extent& extent, const Extent& other) {
  __builtin_add_overflow(extent.positive, other.positive, &extent.positive);
  __builtin_add_overflow(extent.negative, other.negative, &extent.negative);
  extent.greatest = std::max(extent.greatest, other.greatest);
  extent.least = std::min(extent.least, other.least);
}

/// The rows that one thread has seen.
struct alignas(64) Tally {
  std::vector<Extent> extents;
  std::vector<std::uint32_t> degrees;
  std::optional<Monomial> first;
  std::int64_t leastSize = INT64_MAX;
  __int128 total = 0;
  /// Of the couplings that are no small integers.
  CoefficientRange others;

  void add(Terms row) {
    if (!first) first = row[0].monomial;
    // The far ends of a sparse row are anywhere in memory, and can all be fetched at once.
    if (row.back().monomial.second() - row[0].monomial.second() > 256 * (row.size() - 1))
      for (const Term& term : row) {
        __builtin_prefetch(&extents[term.monomial.second()]);
        __builtin_prefetch(&degrees[term.monomial.second()]);
      }
    Extent own;
    std::int64_t least = leastSize;
    __int128 sizes = 0;
    for (const auto& [pair, coefficient] : row) {
      prefetchBeyond(&pair);
      ++degrees[pair.second()];
      if (!coefficient.isSmall()) [[unlikely]] {
        others.add(coefficient);
        continue;
      }
      const std::int64_t value = coefficient.small(), above = std::max<std::int64_t>(value, 0),
                         below = value - above;
      least = std::min(least, above - below);
      sizes += above - below;
      merge(own, {above, below, above, below});
      merge(extents[pair.second()], {above, below, above, below});
    }
    leastSize = least;
    total += sizes;
    merge(extents[row[0].monomial.first()], own);
    degrees[row[0].monomial.first()] += static_cast<std::uint32_t>(row.size());
  }

  void add(const Tally& other) {
    if (!other.first) return;
    for (Var var = 0; var < extents.size(); ++var) {
      merge(extents[var], other.extents[var]);
      degrees[var] += other.degrees[var];
    }
    first = first ? std::min(*first, *other.first) : other.first;
    leastSize = std::min(leastSize, other.leastSize);
    total += other.total;
    others.add(other.others);
  }
};

} // namespace

void CoefficientRange::add(const CoefficientRange& other) {
  if (other.greatest > 0) least = greatest > 0 ? std::min(least, other.least) : other.least;
  greatest = std::max(greatest, other.greatest);
  fitsDoubles = fitsDoubles && other.fitsDoubles;
}

void CoefficientRange::add(const Number& coefficient) {
  const double size = std::abs(coefficient.toDouble());
  add({size, size, fitsDoubles && coefficient.fitsDouble()});
}

CouplingSurvey surveyCouplings(CouplingRows& rows, int threads) {
  std::vector<Tally> tallies(threads);
  const auto prepared = [&](int worker) -> Tally& {
    tallies[worker].extents.resize(rows.size());
    tallies[worker].degrees.resize(rows.size());
    return tallies[worker];
  };
  rows.forEachRow([&](Terms row, int worker) { prepared(worker).add(row); });
  Tally& all = prepared(0);
  for (const Tally& tally : std::span(tallies).subspan(1)) all.add(tally);

  CouplingSurvey survey{.count = std::accumulate(all.degrees.begin(), all.degrees.end(), std::size_t{0}) / 2,
                        .first = all.first.value_or(Monomial()),
                        .range = all.others,
                        .degrees = std::move(all.degrees),
                        .isSmall = all.others.greatest == 0 && all.others.fitsDoubles &&
                                   all.total < CouplingSurvey::greatestTotal};
  Extent whole;
  for (const Extent& extent : all.extents) merge(whole, extent);
  if (all.total > 0)
    for (const std::int64_t size : {all.leastSize, std::max(whole.greatest, -whole.least)})
      survey.range.add(Number(size));
  if (!survey.isSmall) return survey;
  survey.extents = std::move(all.extents);
  survey.sums = {whole.negative / 2, whole.positive / 2};
  return survey;
}

} // namespace quboc
