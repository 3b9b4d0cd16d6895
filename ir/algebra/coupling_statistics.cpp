#include "ir/algebra/coupling_statistics.h"

namespace quboc {
namespace {

using Extent = CouplingStatistics::Extent;

std::uint64_t totalOf(const Extent& extent) {
  return static_cast<std::uint64_t>(extent.positive) - static_cast<std::uint64_t>(extent.negative);
}

/// The rows that one thread has seen.
struct alignas(64) Tally {
  LargeVector<Extent> extents;
  LargeVector<std::uint32_t> degrees;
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
      for (const Term& term : row) prefetch(&extents[term.monomial.second()]);
    Extent own;
    std::int64_t least = leastSize;
    std::uint64_t sumBits = 0;
    std::uint32_t* const counts = degrees.data();
    Extent* const farEnds = extents.data();
    for (const auto& [pair, coefficient] : row) {
      ++counts[pair.second()];
      if (!coefficient.isSmall()) [[unlikely]] {
        others.add(coefficient);
        continue;
      }
      const std::int64_t value = coefficient.small(), above = std::max<std::int64_t>(value, 0),
                         below = value - above;
      least = std::min(least, above - below);
      own.add({above, below, above, below});
      sumBits |= totalOf(own);
      if (withExtents) farEnds[pair.second()].add({above, below, above, below});
    }
    leastSize = least;
    whole.add(own);
    isTooLarge = isTooLarge || (sumBits | totalOf(whole)) >= CouplingStatistics::greatestTotal;
    if (withExtents) extents[row[0].monomial.first()].add(own);
    degrees[row[0].monomial.first()] += static_cast<std::uint32_t>(row.size());
  }

  void add(const Tally& other) {
    if (!other.first) return;
    for (Var var = 0; var < extents.size(); ++var) extents[var].add(other.extents[var]);
    for (Var var = 0; var < degrees.size(); ++var) degrees[var] += other.degrees[var];
    first = first ? std::min(*first, *other.first) : other.first;
    leastSize = std::min(leastSize, other.leastSize);
    whole.add(other.whole);
    isTooLarge = isTooLarge || other.isTooLarge || totalOf(whole) >= CouplingStatistics::greatestTotal;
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

CouplingStatistics couplingStatistics(CouplingRows& rows, bool withExtents, int threads) {
  std::vector<Tally> tallies(threads);
  const auto prepared = [&](int worker) -> Tally& {
    tallies[worker].extents.resize(withExtents ? rows.size() : 0);
    tallies[worker].degrees.resize(rows.size());
    return tallies[worker];
  };
  LargeVector<std::uint32_t> laterDegrees(rows.size());
  rows.forEachRow([&](Terms row, int worker) {
    laterDegrees[row[0].monomial.first()] = static_cast<std::uint32_t>(row.size());
    withExtents ? prepared(worker).add<true>(row) : prepared(worker).add<false>(row);
  });
  Tally& all = prepared(0);
  for (const Tally& tally : std::span(tallies).subspan(1)) all.add(tally);

  CouplingStatistics statistics{
      .count = std::accumulate(all.degrees.begin(), all.degrees.end(), std::size_t{0}) / 2,
      .first = all.first.value_or(Monomial()),
      .range = all.others,
      .degrees = std::move(all.degrees),
      .laterDegrees = std::move(laterDegrees),
      .isSmall = all.others.greatest == 0 && all.others.fitsDoubles && !all.isTooLarge};
  const Extent& whole = all.whole;
  if (whole.greatest > whole.least)
    for (const std::int64_t size : {all.leastSize, std::max(whole.greatest, -whole.least)})
      statistics.range.add(Number(size));
  if (!statistics.isSmall) return statistics;
  statistics.extents = std::move(all.extents);
  statistics.sums = {whole.negative, whole.positive};
  return statistics;
}

} // namespace quboc
