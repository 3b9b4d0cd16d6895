#include "passes/qubo/quadratize/gadgets.h"

namespace quboc {
namespace {

/// Adds coefficient x y x (constant + slope x the sum of the variables), with a new auxiliary y.
Var addSwitched(const Term& term, const Number& constant, const Number& slope, Reduction& reduction) {
  const Var y = reduction.newAuxiliary();
  reduction.add(y, term.coefficient * constant);
  for (const Var var : term.monomial.vars()) reduction.add(var, y, term.coefficient * slope);
  return y;
}

/// Adds coefficient x the sum of all products of two variables, which is s (s - 1) / 2 for their sum s.
void addAllPairs(const Term& term, Reduction& reduction) {
  forEachPair(term.monomial.vars(), [&](Var a, Var b) { reduction.add(a, b, term.coefficient); });
}

/// Boros, Crama and Rodriguez-Heck: t (t - 1) / 2, with t = s + shift - 2 y. The even number 2 y can bring t
/// to 0 or 1 unless every variable is on, and then t is 2 at best.
void reduceLogarithmically(const Term& term, Reduction& reduction) {
  const std::size_t bits = monomialAuxiliaries(term, false);
  const std::int64_t shift = (std::int64_t{2} << bits) - static_cast<std::int64_t>(term.monomial.degree());
  addAllPairs(term, reduction);
  reduction.polynomial.constant += term.coefficient * (shift * (shift - 1) / 2);
  for (const Var var : term.monomial.vars()) reduction.add(var, term.coefficient * shift);
  const Var first = reduction.end;
  for (std::size_t bit = 0; bit < bits; ++bit) {
    const std::int64_t step = std::int64_t{2} << bit;
    const Var y = addSwitched(term, step * (step + 1) / 2 - step * shift, -step, reduction);
    for (std::size_t lower = 0; lower < bit; ++lower)
      reduction.add(first + lower, y, term.coefficient * (step * (std::int64_t{2} << lower)));
  }
}

void reduceByIshikawa(const Term& term, Reduction& reduction) {
  const auto count = static_cast<std::int64_t>(monomialAuxiliaries(term, true));
  addAllPairs(term, reduction);
  for (std::int64_t index = 1; index <= count; ++index) {
    const std::int64_t slope = index == count && term.monomial.degree() % 2 == 1 ? 1 : 2;
    addSwitched(term, slope * 2 * index - 1, -slope, reduction);
  }
}

} // namespace

std::size_t monomialAuxiliaries(const Term& term, bool ishikawa) {
  const std::size_t degree = term.monomial.degree();
  if (term.coefficient.sign() < 0) return 1;
  return ishikawa ? (degree - 1) / 2 : std::bit_width(degree - 1) - 1;
}

void reduceMonomial(const Term& term, bool ishikawa, Reduction& reduction) {
  if (term.coefficient.sign() < 0)
    addSwitched(term, 1 - static_cast<std::int64_t>(term.monomial.degree()), 1, reduction);
  else if (ishikawa)
    reduceByIshikawa(term, reduction);
  else
    reduceLogarithmically(term, reduction);
}

} // namespace quboc
