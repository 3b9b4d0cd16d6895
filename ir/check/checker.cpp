// Checks the certificates of the weights, in exact arithmetic.
//
// Let f be the objective, v the amount by which a row is violated, and E = f + the sum of weight x v. The
// true energy is never below E and equals it at the optima, so it is enough that no ground state of E
// violates a row. Take a state that does:
//
//   1. If it violates a repair row, a flip or a move eases that row, harms no other and lowers E.
//   2. If it violates a line of a grid, some flips in that grid, which no other row can see, lower E. Where
//      other rows can see them, E is above the value of a feasible point.
//   3. Otherwise it violates only gap and range rows, and E is above the value of a feasible point.
//
// So the rules may be mixed as long as the flips harm no other row, and the multipliers of 3 hold at all
// points.

#include "ir/check/checker.h"

#include "ir/check/claims.h"
#include "ir/pair_access.h"

namespace quboc {
namespace {

Number widthOf(const Problem& problem) {
  const auto [low, high] = problem.objective.termwiseRange();
  return high - low;
}

/// f is at least `lower` less the sum of |multiplier| x v, and also at least `plainLower`. With the penalties
/// of the grids, it is at least `gridLower`.
Number gapBound(const Gap& gap, std::size_t row) {
  return gap.upper - std::max({gap.plainLower, gap.lower - gap.multipliers[row].abs(),
                               gap.gridLower.value_or(gap.plainLower)});
}

/// Every row must come under one of the three cases.
void checkRules(const Claims& claims) {
  const std::optional<Gap>& gap = claims.proof.gap;
  std::optional<Number> width;
  for (std::size_t row = 0; row < claims.rows.size(); ++row) {
    const Certificate& certificate = claims.proof.certificates[row];
    claims.require(certificate.bound.sign() >= 0, row, "its bound is negative");
    if (certificate.rule == Rule::Range || certificate.rule == Rule::Constant) {
      if (!width) width = widthOf(claims.problem);
      claims.require(certificate.bound >= *width, row, "the objective varies by more than its bound");
      continue;
    }
    claims.require(!claims.problem.constraints.families[claims.rows[row].family].guardsObjective, row,
                   "it guards the objective, so only the range rule holds for it");
    if (certificate.rule == Rule::Gap)
      claims.require(gap && certificate.bound >= gapBound(*gap, row), row, "the gap is above its bound");
    else if (certificate.rule != Rule::Repair && certificate.rule != Rule::Move)
      claims.require(certificate.rule == Rule::Assignment && certificate.grid != 0, row,
                     "it names no rule, or no grid");
  }
  for (std::size_t family = 0; family < claims.pairs.size(); ++family) {
    const Certificate& certificate = claims.proof.pairCertificates[family];
    claims.requireOfPairs(!gap, family, "the gap does not cover it");
    if (certificate.rule == Rule::Repair) continue;
    if (!width) width = widthOf(claims.problem);
    claims.requireOfPairs(certificate.bound >= *width, family, "the objective varies by more than its bound");
  }
}

} // namespace

void Claims::reject(std::size_t row, const char* flaw) const {
  fault("constraint {}: {}", quoteForMessage(problem.constraints.name(rows[row])), flaw);
}

void Claims::requireOfPairs(bool holds, std::size_t family, const char* flaw) const {
  if (!holds)
    fault("constraint {}: {}",
          quoteForMessage(problem.constraints.families[pairs[family].shared.family].name), flaw);
}

std::string checkCertificates(const Problem& problem, const Proof& proof, Keep keep, int threads) try {
  const Claims claims{problem, proof, threads};
  if (proof.certificates.size() != claims.rows.size() || proof.pairCertificates.size() != claims.pairs.size())
    fault("some constraints have no certificate");
  if (proof.gap) checkGap(claims, *proof.gap, keep);
  checkRules(claims);
  checkRepairs(claims);
  checkGrids(claims);
  return {};
} catch (const Fault& flaw) {
  return flaw.what();
}

std::string checkFixings(const Problem& problem, const Gap& gap, std::span<const Literal> fixed,
                         Keep keep) try {
  if (keep == Keep::Feasible || !pairsOf(problem.constraints).empty())
    fault("nothing may be fixed by its cost here");
  const Proof proof{.gap = gap};
  const std::vector<Number> slopes = checkGap({problem, proof, 1}, gap, keep);

  // The objective is whole, so under `one` it is enough that nothing better than the point is lost.
  bool isWhole = problem.objective.constant().isInteger();
  problem.objective.forEachTerm([&](const Term& term) { isWhole = isWhole && term.coefficient.isInteger(); });
  std::vector<Number> point(slopes.size());
  for (const Var var : gap.point) point[var] = 1;
  const Number lost = keep == Keep::One && isWhole ? evaluate(problem.objective, point) - 1 : gap.upper;
  for (const auto [var, isOff] : fixed)
    if (point[var].isZero() != isOff ||
        gap.lower + std::max(isOff ? slopes[var] : -slopes[var], Number(0)) <= lost)
      fault("fixing {} may lose a solution that must be kept", quoteForMessage(problem.variables[var].name));
  return {};
} catch (const Fault& flaw) {
  return flaw.what();
}

std::string checkWeights(const Problem& problem, const Proof& proof) {
  const Constraints& constraints = problem.constraints;
  for (std::size_t row = 0; row < constraints.rows.size(); ++row)
    if (row >= proof.certificates.size() || constraints.rows[row].weight <= proof.certificates[row].bound)
      return fmt::format("constraint {}: its weight is not above a proved bound",
                         quoteForMessage(constraints.name(constraints.rows[row])));
  for (std::size_t position = 0; position < pairsOf(constraints).size(); ++position) {
    const PairRows& family = pairsOf(constraints)[position];
    const Certificate& certificate = proof.pairCertificates[position];
    // Under the repair rule, `pairWeight` is above the pair's bound by its definition.
    const auto isAboveBound = [&](const PairRows::Ends& ends) {
      return family.shared.weight > proof.pairBound(family, ends[0], ends[1]);
    };
    if (certificate.rule == Rule::Repair
            ? family.shared.rule != Rule::Repair && !std::ranges::all_of(family.ends, isAboveBound)
            : family.shared.rule == Rule::Repair || family.shared.weight <= certificate.bound)
      return fmt::format("constraint {}: its weight is not above a proved bound",
                         quoteForMessage(constraints.families[family.shared.family].name));
  }
  return {};
}

std::string checkSlackCodes(const Problem& problem, std::size_t first) {
  const Constraints& constraints = problem.constraints;
  const Number width = widthOf(problem);
  const auto isSlack = [&](const Term& term) {
    return term.monomial.isLinear() && problem.variables[term.monomial.first()].role == Role::Slack;
  };
  // An invalid one-hot code can hide a violation. An invalid domain wall has the value of a valid one.
  for (const Row& row : std::span(constraints.rows).subspan(first))
    if (!std::ranges::all_of(constraints.terms(row), isSlack) ||
        row.weight <= (row.lower == row.upper ? width : 0))
      return fmt::format("constraint {}: an invalid code can pay", quoteForMessage(constraints.name(row)));
  return {};
}

} // namespace quboc
