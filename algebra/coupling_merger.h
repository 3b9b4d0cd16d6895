#pragma once

#include "algebra/bands.h"
#include "support/groups.h"

namespace quboc {

/// Sums couplings into sorted ones, a band of matrix rows at a time. It consumes the terms that it is given:
/// afterwards they own nothing, and are not to be read.
class CouplingMerger {
public:
  /// `sorted` is normal and quadratic, and `more` is any terms in any order.
  CouplingMerger(std::span<Term> sorted, std::span<Term> more, std::span<const CrossTerms> squares,
                 int threads);

  /// Those of `more` that are no couplings.
  template <typename Visit> void forEachOtherTerm(Visit visit) const { more_.forEachTerm(bandCount_, visit); }
  void build(LargeVector<Term>& result) const;

private:
  /// A variable's place in a square: its row takes the terms after that place.
  struct SquareEntry {
    std::uint32_t square, position;
  };
  struct Shape {
    std::size_t size = 0, mostTerms = 0;
    unsigned shift = 0;
  };
  class Worker;

  static Shape shapeOf(Terms sorted, std::span<const std::uint32_t> starts, Terms more,
                       std::span<const CrossTerms> squares, int threads);

  std::span<Term> sorted_;
  std::span<const CrossTerms> squares_;
  int threads_;
  std::vector<std::uint32_t> sortedStarts_;
  Shape shape_;
  std::size_t bandCount_;
  Bands more_;
  Groups<SquareEntry> entries_;
};

} // namespace quboc
