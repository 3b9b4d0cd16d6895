#include "ir/pair_rows.h"
#include <numeric>

namespace quboc {

std::optional<PairRows::Ends> splitIntoShape(Terms terms, PairTerms& shape) {
  if (terms.empty() || terms.size() > 3 || !hasSmallCoefficients(terms)) return {};
  const Monomial& last = terms.back().monomial;
  if (last.isHigher() || (last.isLinear() && terms.size() != 2)) return {};
  PairRows::Ends ends = last.isLinear() ? PairRows::Ends{terms[0].monomial.first(), last.first()}
                                        : PairRows::Ends{last.first(), last.second()};
  std::array<Number, 2> linear;
  for (const auto& [monomial, coefficient] : terms.first(terms.size() - (last.isLinear() ? 0 : 1))) {
    if (!monomial.isLinear() || (monomial.first() != ends[0] && monomial.first() != ends[1])) return {};
    linear[monomial.first() == ends[0] ? 0 : 1] = coefficient;
  }
  if (ends[0] == ends[1]) return {};
  if (linear[0] < linear[1]) {
    std::swap(linear[0], linear[1]);
    std::swap(ends[0], ends[1]);
  }
  shape.clear();
  for (const Var end : {0, 1})
    if (!linear[end].isZero()) shape.emplace_back(Monomial(end), linear[end]);
  if (!last.isLinear()) shape.emplace_back(Monomial(0, 1), terms.back().coefficient);
  return ends;
}

std::optional<PairRows> PairRows::withShape(PairTerms shape, const Number& lower, const Number& upper) {
  if (lower.isApproximate() || upper.isApproximate()) return {};
  PairRows pairs{{.lower = lower, .upper = upper}, std::move(shape)};
  int violations = 0;
  for (const int first : {0, 1}) {
    for (const int second : {0, 1}) {
      const Number value = evaluate(pairs.shape, std::array<Number, 2>{first, second});
      if (value >= lower && value <= upper) continue;
      pairs.forbidden = {first != 0, second != 0};
      ++violations;
    }
  }
  if (violations != 1) return {};
  return pairs;
}

Row PairRows::writtenRow(std::size_t index, PairTerms& terms) const {
  const auto [a, b] = ends[index];
  const std::array<std::int32_t, 4>& numbers = written[index];
  if (numbers[a < b ? 0 : 1] != 0) terms.emplace_back(Monomial(std::min(a, b)), numbers[a < b ? 0 : 1]);
  if (numbers[a < b ? 1 : 0] != 0) terms.emplace_back(Monomial(std::max(a, b)), numbers[a < b ? 1 : 0]);
  if (numbers[2] != 0) terms.emplace_back(Monomial(std::min(a, b), std::max(a, b)), numbers[2]);
  Row result{.family = shared.family,
             .lower = writtenSides[0] ? Number(numbers[3]) : -Number::infinity(),
             .upper = writtenSides[1] ? Number(numbers[3]) : Number::infinity()};
  if (!isTightened) return result;
  const Number divisor = std::gcd(std::gcd(numbers[0], numbers[1]), numbers[2]);
  for (Term& term : terms) term.coefficient = term.coefficient / divisor;
  const auto [low, high] = termwiseRange(terms);
  result.lower = writtenSides[0] ? std::max((result.lower / divisor).ceil(), low) : low;
  result.upper = writtenSides[1] ? std::min((result.upper / divisor).floor(), high) : high;
  return result;
}

Row PairRows::row(std::size_t index, PairTerms& terms) const {
  const Ends& pair = ends[index];
  terms.clear();
  if (!written.empty()) return writtenRow(index, terms);
  for (const auto& [monomial, coefficient] : shape)
    terms.emplace_back(monomial.isLinear() ? Monomial(pair[monomial.first()])
                                           : Monomial(std::min(pair[0], pair[1]), std::max(pair[0], pair[1])),
                       coefficient);
  if (terms.size() > 1 && terms[1].monomial < terms[0].monomial) std::swap(terms[0], terms[1]);
  Row result = shared;
  if (isClause && terms[0].coefficient.sign() < 0) {
    for (Term& term : terms) term.coefficient = -term.coefficient;
    result.lower = -std::exchange(result.upper, -result.lower);
  }
  return result;
}

void PairRows::rewriteAsClause() {
  shape = {{Monomial(0), forbidden[0] ? 1 : -1}, {Monomial(1), forbidden[1] ? 1 : -1}};
  shared.lower = termwiseRange(shape).low;
  shared.upper = shared.lower + 1;
  isClause = true;
  written = {};
}

void PairRows::keep(const std::vector<bool>& kept) {
  ends.keep(kept);
  written.keep(kept);
  labels.keep(kept);
}

} // namespace quboc
