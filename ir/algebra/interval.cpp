#include "ir/algebra/interval.h"

#include "ir/support/interrupt.h"

namespace quboc {
namespace {

/// An infinite end is never reached, so zero times it is zero.
Number productOfEnds(const Number& a, const Number& b) { return a.isZero() || b.isZero() ? 0 : a * b; }

} // namespace

Interval scaled(const Interval& range, const Number& factor) {
  Number low = productOfEnds(range.low, factor), high = productOfEnds(range.high, factor);
  return factor.sign() < 0 ? Interval{std::move(high), std::move(low)}
                           : Interval{std::move(low), std::move(high)};
}

Interval multiplied(const Interval& a, const Interval& b) {
  const Interval first = scaled(a, b.low), second = scaled(a, b.high);
  return {std::min(first.low, second.low), std::max(first.high, second.high)};
}

Interval snapped(const Interval& range, const Number& grid) {
  return {range.low.isFinite() ? (range.low / grid).ceil() * grid : range.low,
          range.high.isFinite() ? (range.high / grid).floor() * grid : range.high};
}

Interval rangeOfProduct(std::span<const Var> vars, BoundsOf boundsOf) {
  if (vars.size() == 1) return boundsOf(vars[0]);
  Interval product{1, 1};
  for (std::size_t k = 0; k < vars.size(); ++k) {
    Interval factor = boundsOf(vars[k]);
    if (k + 1 < vars.size() && vars[k + 1] == vars[k]) {
      const Interval size{std::max({factor.low, -factor.high, Number(0)}),
                          std::max(-factor.low, factor.high)};
      factor = multiplied(size, size);
      ++k;
    }
    product = multiplied(product, factor);
  }
  return product;
}

Interval rangeOfSum(Terms terms, BoundsOf boundsOf) {
  Interrupt::check();
  Interval total;
  for (const auto& [monomial, coefficient] : terms) {
    const Interval part = scaled(rangeOfProduct(monomial.vars(), boundsOf), coefficient);
    total.low += part.low;
    total.high += part.high;
  }
  return total;
}

} // namespace quboc
