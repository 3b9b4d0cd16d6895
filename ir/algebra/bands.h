#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// Terms in any order, regrouped in place by bands of matrix rows. Each chunk that the cache holds is grouped
/// on its own, so a band is a short stretch of every chunk.
class Bands {
public:
  /// Band k has the couplings whose first variable, shifted right, is k. Band `count` has the other terms.
  Bands(std::span<Term> terms, unsigned shift, std::size_t count, int threads);

  template <typename Visit> void forEachTerm(std::size_t band, Visit visit) const {
    for (std::size_t chunk = 0; chunk * chunkSize < terms_.size(); ++chunk) {
      const std::uint16_t* const start = &starts_[chunk * stride_ + band];
      for (Term& term : terms_.subspan(chunk * chunkSize + start[0], start[1] - start[0])) visit(term);
    }
  }

private:
  static constexpr std::size_t chunkSize = 1 << 14;

  std::span<Term> terms_;
  std::size_t stride_;
  /// For each chunk, where each band starts in it and where the last one ends.
  LargeVector<std::uint16_t> starts_;
};

} // namespace quboc
