#pragma once

#include "ir/algebra/bands.h"

namespace quboc {

class RowSum;

/// Sums couplings into sorted ones, a band of matrix rows at a time. It consumes the terms that it is given:
/// afterwards they own nothing, and are not to be read.
class CouplingMerger {
public:
  /// `sorted` is normal and quadratic, and `more` is any terms in any order.
  CouplingMerger(std::span<Term> sorted, std::span<Term> more, int threads);

  /// Those of `more` that are no couplings.
  template <typename Visit> void forEachOtherTerm(Visit visit) const { more_.forEachTerm(bandCount_, visit); }
  void build(LargeVector<Term>& result) const;

private:
  struct Shape {
    std::size_t size = 0, mostTerms = 0;
    /// A band has 2^shift rows.
    unsigned shift = 0;
  };

  static Shape shapeOf(std::size_t size, std::size_t work);
  void buildBand(std::size_t band, RowSum& sum, LargeVector<Term>& out) const;

  std::span<Term> sorted_;
  int threads_;
  std::vector<std::uint32_t> sortedStarts_;
  Shape shape_;
  std::size_t bandCount_;
  Bands more_;
};

} // namespace quboc
