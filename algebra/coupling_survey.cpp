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

std::uint64_t totalOf(const Extent& extent) {
  return static_cast<std::uint64_t>(extent.positive) - static_cast<std::uint64_t>(extent.negative);
}

/// The rows that one thread has seen.
struct alignas(64) Tally {
  std::vector<Extent> extents;
  std::vector<std::uint32_t> degrees;
  std::optional<Monomial> first;
  Extent whole;
  std::int64_t leastSize = INT64_MAX;
  /// Whether a sum of sizes has reached `greatestTotal`, and so may have wrapped around.
  bool isTooLarge = false;
  /// Of the couplings that are no small integers.
  CoefficientRange others;

  template <bool withExtents> void add(Terms row) {
    if (!first) first = row[0].monomial;
    // The far ends of a sparse row are anywhere in memory, and can all be fetched at once.
    if (withExtents && row.back().monomial.second() - row[0].monomial.second() > 256 * (row.size() - 1))
      for (const Term& term : row) __builtin_prefetch(&extents[term.monomial.second()]);
    Extent own;
    std::int64_t least = leastSize;
    std::uint64_t sumBits = 0;
    std::uint32_t* const counts = degrees.data();
    Extent* const farEnds = extents.data();
    for (const auto& [pair, coefficient] : row) {
      prefetchBeyond(&pair);
      ++counts[pair.second()];
      if (!coefficient.isSmall()) [[unlikely]] {
        others.add(coefficient);
        continue;
      }
      const std::int64_t value = coefficient.small(), above = std::max<std::int64_t>(value, 0),
                         below = value - above;
      least = std::min(least, above - below);
      merge(own, {above, below, above, below});
      sumBits |= totalOf(own);
      if (withExtents) merge(farEnds[pair.second()], {above, below, above, below});
    }
    leastSize = least;
    merge(whole, own);
    isTooLarge = isTooLarge || (sumBits | totalOf(whole)) >= CouplingSurvey::greatestTotal;
    if (withExtents) merge(extents[row[0].monomial.first()], own);
    degrees[row[0].monomial.first()] += static_cast<std::uint32_t>(row.size());
  }

  void add(const Tally& other) {
    if (!other.first) return;
    for (Var var = 0; var < extents.size(); ++var) merge(extents[var], other.extents[var]);
    for (Var var = 0; var < degrees.size(); ++var) degrees[var] += other.degrees[var];
    first = first ? std::min(*first, *other.first) : other.first;
    leastSize = std::min(leastSize, other.leastSize);
    merge(whole, other.whole);
    isTooLarge = isTooLarge || other.isTooLarge || totalOf(whole) >= CouplingSurvey::greatestTotal;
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

CouplingSurvey surveyCouplings(CouplingRows& rows, bool withExtents, int threads) {
  std::vector<Tally> tallies(threads);
  const auto prepared = [&](int worker) -> Tally& {
    tallies[worker].extents.resize(withExtents ? rows.size() : 0);
    tallies[worker].degrees.resize(rows.size());
    return tallies[worker];
  };
  rows.forEachRow([&](Terms row, int worker) {
    withExtents ? prepared(worker).add<true>(row) : prepared(worker).add<false>(row);
  });
  Tally& all = prepared(0);
  for (const Tally& tally : std::span(tallies).subspan(1)) all.add(tally);

  CouplingSurvey survey{.count = std::accumulate(all.degrees.begin(), all.degrees.end(), std::size_t{0}) / 2,
                        .first = all.first.value_or(Monomial()),
                        .range = all.others,
                        .degrees = std::move(all.degrees),
                        .isSmall = all.others.greatest == 0 && all.others.fitsDoubles && !all.isTooLarge};
  const Extent& whole = all.whole;
  if (whole.greatest > whole.least)
    for (const std::int64_t size : {all.leastSize, std::max(whole.greatest, -whole.least)})
      survey.range.add(Number(size));
  if (!survey.isSmall) return survey;
  survey.extents = std::move(all.extents);
  survey.sums = {whole.negative, whole.positive};
  return survey;
}

} // namespace quboc
