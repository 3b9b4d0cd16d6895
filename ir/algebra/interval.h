#pragma once

#include "ir/algebra/polynomial.h"
#include <llvm/ADT/STLFunctionalExtras.h>

/// Interval arithmetic. The ends may be infinite.
namespace quboc {

inline Interval everything() { return {-Number::infinity(), Number::infinity()}; }
inline bool isPoint(const Interval& range) { return range.low == range.high; }
inline bool isFinite(const Interval& range) { return range.low.isFinite() && range.high.isFinite(); }
inline bool contains(const Interval& range, const Number& value) {
  return range.low <= value && value <= range.high;
}
inline bool contains(const Interval& outer, const Interval& inner) {
  return outer.low <= inner.low && inner.high <= outer.high;
}
inline bool overlap(const Interval& a, const Interval& b) { return a.low <= b.high && b.low <= a.high; }
inline Interval shifted(const Interval& range, const Number& offset) {
  return {range.low + offset, range.high + offset};
}
Interval scaled(const Interval& range, const Number& factor);
Interval multiplied(const Interval& a, const Interval& b);
/// The multiples of `grid` in the range, from the least to the greatest. It may come out empty.
Interval snapped(const Interval& range, const Number& grid);

using BoundsOf = llvm::function_ref<Interval(Var)>;

Interval rangeOfProduct(std::span<const Var> vars, BoundsOf boundsOf);
/// Takes each term on its own.
Interval rangeOfSum(Terms terms, BoundsOf boundsOf);

/// A sum of ends from which one can be taken out again, though some are infinite.
class EndSum {
public:
  explicit EndSum(int sign) : sign_(sign) {}
  void add(const Number& end) { end.isFinite() ? void(finite_ += end) : void(++infinite_); }
  [[nodiscard]] Number without(const Number& end) const {
    if (infinite_ > (end.isFinite() ? 0 : 1)) return Number::infinity() * sign_;
    return end.isFinite() ? finite_ - end : finite_;
  }

private:
  Number finite_;
  int sign_, infinite_ = 0;
};

} // namespace quboc
