// Brings a polynomial into normal form: by sorting when it is short, and one matrix row at a time when it is
// long.

#include "ir/algebra/coupling_merger.h"
#include "ir/support/limits.h"
#include "ir/support/parallel.h"

namespace quboc {
namespace {

constexpr std::size_t shortPolynomial = 32, longPolynomial = 4096;

void mergeSorted(LargeVector<Term>& terms, std::size_t begin) {
  Term* kept = terms.begin() + begin;
  for (Term *next = kept, *const end = terms.end(); next != end;) {
    Term& term = *next++;
    while (next != end && next->monomial == term.monomial) term.coefficient += next++->coefficient;
    if (term.coefficient.isZero()) continue;
    if (&term != kept) *kept = std::move(term);
    ++kept;
  }
  terms.resize(kept - terms.begin());
}

/// Copies of a term's degree and leading variables, so that few comparisons follow a pointer.
struct HigherEntry {
  std::uint64_t high, low;
  Term* term;
};

LargeVector<Term> sortHigher(LargeVector<Term> terms) {
  static_assert(limits::variables < (1 << 26) && limits::degree < (1 << 12));
  LargeVector<HigherEntry> entries;
  for (Term& term : terms) {
    const std::span<const Var> vars = term.monomial.vars();
    entries.push_back({(vars.size() << 52) | (std::uint64_t{vars[0]} << 26) | vars[1],
                       (std::uint64_t{vars[2]} << 32) | (vars.size() > 3 ? vars[3] : 0), &term});
  }
  const auto comesFirst = [](const HigherEntry& a, const HigherEntry& b) {
    if (a.high != b.high) return a.high < b.high;
    return a.low != b.low ? a.low < b.low : (a.high >> 52) > 4 && a.term->monomial < b.term->monomial;
  };
  std::stable_sort(entries.begin(), entries.end(), comesFirst);
  LargeVector<Term> sorted;
  sorted.reserve(entries.size());
  for (const HigherEntry *next = entries.begin(), *const end = entries.end(); next != end;) {
    const HigherEntry& first = *next++;
    for (; next != end && !comesFirst(first, *next); ++next)
      first.term->coefficient += next->term->coefficient;
    if (!first.term->coefficient.isZero()) sorted.push_back(std::move(*first.term));
  }
  return sorted;
}

/// Sums the linear terms, and those above degree two, as they are set aside.
class OtherTerms {
public:
  void take(Term& term) {
    if (term.monomial.isHigher()) return higher_.push_back(std::move(term));
    if (term.monomial.first() >= linear_.size()) linear_.resize(term.monomial.first() + 1);
    linear_[term.monomial.first()] += std::exchange(term.coefficient, 0);
  }

  LargeVector<Term> linear() { return linearTerms(linear_); }
  LargeVector<Term> higher() { return sortHigher(std::move(higher_)); }

private:
  LargeVector<Number> linear_;
  LargeVector<Term> higher_;
};

void mergeByRows(Polynomial& normal, LargeVector<Term> more, int threads) {
  const std::size_t linearCount = normal.linear().size(), couplingCount = normal.quadratic().size();
  const std::span<Term> terms = normal.terms;
  CouplingMerger rows(terms.subspan(linearCount, couplingCount), more, threads);
  OtherTerms others;
  for (const std::span<Term> part : {terms.first(linearCount), terms.subspan(linearCount + couplingCount)})
    for (Term& term : part) others.take(term);
  rows.forEachOtherTerm([&](Term& term) { others.take(term); });
  LargeVector<Term> result = others.linear(), higher = others.higher();
  rows.build(result);
  result.take(higher);
  // Every term is consumed, and owns nothing.
  normal.terms.forget();
  more.forget();
  normal.terms = std::move(result);
}

/// Whether the terms are so few beside the numbers of their variables that tables by variable would not pay.
bool isScattered(Terms terms) {
  return terms.size() < limits::variables / 64 && std::ranges::any_of(terms, [&](const Term& term) {
           return term.monomial.vars().back() / 64 > terms.size();
         });
}

} // namespace

void normalizeFrom(LargeVector<Term>& terms, std::size_t begin) {
  constexpr auto byMonomial = [](const Term& a, const Term& b) { return a.monomial < b.monomial; };
  if (!std::is_sorted(terms.begin() + begin, terms.end(), byMonomial))
    std::sort(terms.begin() + begin, terms.end(), byMonomial);
  mergeSorted(terms, begin);
}

bool isNormal(Terms terms) {
  for (std::size_t index = 0; index < terms.size(); ++index) {
    if (terms[index].coefficient.isZero() ||
        (index > 0 && !(terms[index - 1].monomial < terms[index].monomial)))
      return false;
  }
  return true;
}

bool isNormal(Terms terms, int threads) {
  const auto flaws = scanInParts(terms, 0, threads, [&](Terms part) {
    const std::size_t overlap = part.data() == terms.data() ? 0 : 1;
    return isNormal({part.data() - overlap, part.size() + overlap}) ? 0 : 1;
  });
  return std::count(flaws.begin(), flaws.end(), 1) == 0;
}

void normalize(Polynomial& polynomial, int threads) {
  LargeVector<Term>& terms = polynomial.terms;
  if (terms.size() >= longPolynomial && !isScattered(terms)) {
    if (!isNormal(terms, threads)) mergeByRows(polynomial, std::exchange(terms, {}), threads);
    return;
  }
  LargeVector<Term> higher;
  if (terms.size() > shortPolynomial)
    terms.eraseIf([&](Term& term) {
      if (!term.monomial.isHigher()) return false;
      higher.push_back(std::move(term));
      return true;
    });
  normalizeFrom(terms, 0);
  if (higher.empty()) return;
  higher = sortHigher(std::move(higher));
  terms.take(higher);
}

void normalizeWith(Polynomial& polynomial, LargeVector<Term> more, int threads) {
  // Linear terms leave the couplings as they are.
  const auto isLinearTerm = [](const Term& term) { return term.monomial.isLinear(); };
  if (polynomial.degree() > 1 && std::ranges::all_of(more, isLinearTerm)) {
    Polynomial linear = Polynomial::of(polynomial.linear());
    const std::size_t count = linear.terms.size();
    normalizeWith(linear, std::move(more), threads);
    return polynomial.terms.replaceFront(count, std::move(linear.terms));
  }
  if (polynomial.terms.size() + more.size() >= longPolynomial)
    return mergeByRows(polynomial, std::move(more), threads);
  polynomial.terms.take(more);
  normalize(polynomial, threads);
}

} // namespace quboc
