#pragma once

#include "ir/constraints.h"

/// The unlisted rows of a `RowSet` are pairs. Only the fast paths that large graphs need may see that, and
/// tests/cli/test_layers.py lists them.
namespace quboc {

struct PairAccess {
  template <typename Rows> static auto& pairs(Rows& rows) { return rows.pairs_; }
  static LargeVector<Term>& sorted(RowSet& rows) { return rows.sortedPairs_; }
};

/// The families that are held as pairs, in their order.
inline const std::vector<PairRows>& pairsOf(const RowSet& rows) { return PairAccess::pairs(rows); }
inline std::vector<PairRows>& pairsOf(RowSet& rows) { return PairAccess::pairs(rows); }

/// The last family, if it is held as pairs.
inline PairRows* lastPairsOf(Constraints& constraints) {
  std::vector<PairRows>& pairs = pairsOf(constraints);
  return !pairs.empty() && pairs.back().shared.family == constraints.lastFamily() ? &pairs.back() : nullptr;
}

/// Names a family by its position in `pairsOf`, and says whether a pair's ends are in descending
/// order.
inline std::int64_t pairTag(std::size_t position, bool isSwapped) {
  return static_cast<std::int64_t>(2 * position) + int{isSwapped} + 2;
}
inline std::pair<std::size_t, bool> readPairTag(const Number& tag) {
  const auto low = static_cast<std::uint32_t>(tag.small());
  return {low / 2 - 1, low % 2 != 0};
}

} // namespace quboc
