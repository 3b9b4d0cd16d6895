// A repair certificate lists literals. Wherever the row is violated, one of them must be on and ease the row
// by going off. That flip must harm no other row, and raise the objective by at most the bound.

#include "check/certificates/claims.h"

namespace quboc {
namespace {

/// By the value that a flip gives its variable.
template <typename T> using ByNewValue = std::array<T, 2>;

struct Flip {
  /// Through how many terms it can make a row worse, and how many the certificates allow.
  std::uint32_t harms = 0, allowedHarms = UINT32_MAX;
  /// The last row that listed it.
  std::uint32_t listedBy = UINT32_MAX;
};

using Flips = std::vector<ByNewValue<Flip>>;

/// `above` and `below` are how far the row can lie outside its bounds.
void checkLiterals(const Claims& claims, std::uint32_t row, Number above, Number below,
                   std::span<const ByNewValue<Number>> rises, Flips& flips) {
  const Certificate& certificate = claims.proof.certificates[row];
  const bool twoSided = above.sign() > 0 && below.sign() > 0;
  claims.require(!twoSided || isLinear(claims.terms(row)), row, "a row with two sides must be linear");
  for (const auto [var, negated] : claims.proof.literalsOf(certificate)) {
    const int value = negated ? 1 : 0;
    claims.require(rises[var][value] <= certificate.bound, row,
                   "one of its flips can cost more than its bound");
    // Easing one side of a row moves towards the other, which is the one harm that is allowed.
    Flip& flip = flips[var][value];
    flip.allowedHarms = std::min(flip.allowedHarms, twoSided ? 1U : 0U);
    flip.listedBy = row;
  }
  // Each listed literal takes its term out of the worst case in which no flip applies.
  for (const auto& [monomial, coefficient] : claims.terms(row)) {
    bool turnsOff = false;
    for (const Var var : monomial.vars()) turnsOff = turnsOff || flips[var][0].listedBy == row;
    const bool turnsOn = monomial.isLinear() && flips[monomial.first()][1].listedBy == row;
    if (turnsOff) (coefficient.sign() > 0 ? above : below) -= coefficient.abs();
    if (turnsOn) (coefficient.sign() > 0 ? below : above) -= coefficient.abs();
    if (twoSided && (turnsOff || turnsOn))
      claims.require(coefficient.abs() <= claims.boundsOf(row).high - claims.boundsOf(row).low + 1, row,
                     "one of its flips can jump over the allowed range");
  }
  claims.require(above.sign() <= 0 && below.sign() <= 0, row,
                 "it can be violated with none of its literals on");
}

/// For each variable, the most that a flip can raise the objective.
[[gnu::noinline]] std::vector<ByNewValue<Number>> worstRises(const Problem& problem) {
  std::vector<ByNewValue<Number>> rises(problem.variables.size());
  problem.objective.forEachTerm([&](const Term& term) {
    const auto& [monomial, coefficient] = term;
    if (monomial.isLinear()) {
      rises[monomial.first()][0] -= coefficient;
      rises[monomial.first()][1] += coefficient;
      return;
    }
    // The other factors may be off, so a product never helps.
    for (const Var var : monomial.vars()) rises[var][coefficient.sign() > 0 ? 1 : 0] += coefficient.abs();
  });
  return rises;
}

/// Counts the harm that flips can do to pairs. Each pair under the repair rule needs a flip that has a bound.
void checkPairs(const Claims& claims, Flips& flips) {
  ByNewValue<std::vector<std::uint8_t>> harms;
  harms.fill(std::vector<std::uint8_t>(claims.pairs.empty() ? 0 : flips.size()));
  for (std::size_t position = 0; position < claims.pairs.size(); ++position) {
    const PairRows& family = claims.pairs[position];
    for (const int first : {0, 1}) {
      for (const int second : {0, 1}) {
        const Number value = evaluate(family.shape, std::array<Number, 2>{first, second});
        claims.requireOfPairs((value < family.shared.lower || value > family.shared.upper) ==
                                  (first == int{family.forbidden[0]} && second == int{family.forbidden[1]}),
                              position, "it does not rule out just the point that it names");
      }
    }
    const bool repairs = claims.proof.pairCertificates[position].rule == Rule::Repair;
    claims.requireOfPairs(!repairs ||
                              (!claims.proof.flipBounds[0].empty() &&
                               !claims.problem.constraints.families[family.shared.family].guardsObjective),
                          position, "the repair rule does not hold for it");
    const std::array marks{harms[int{family.forbidden[0]}].data(), harms[int{family.forbidden[1]}].data()};
    for (const auto [a, b] : family.ends) marks[0][a] = marks[1][b] = 1;
    const auto hasFlip = [&](const PairRows::Ends& ends) {
      return claims.proof.hasRepair(family, ends[0], ends[1]);
    };
    claims.requireOfPairs(!repairs || std::ranges::all_of(family.ends, hasFlip), position,
                          "one of its rows has no flip");
  }
  for (const int value : {0, 1})
    for (Var var = 0; var < harms[value].size(); ++var) flips[var][value].harms += harms[value][var];
}

void checkFlipBounds(const Claims& claims, std::span<const ByNewValue<Number>> rises, const Flips& flips) {
  const ByNewValue<std::vector<Number>>& bounds = claims.proof.flipBounds;
  if (bounds[0].size() != flips.size() || bounds[1].size() != flips.size()) fault("some flips have no bound");
  for (Var var = 0; var < flips.size(); ++var)
    for (const int value : {0, 1})
      if (bounds[value][var].isFinite() &&
          (flips[var][value].harms > 0 || rises[var][value] > bounds[value][var]))
        fault("setting {} to {} can harm a constraint, or cost more than its bound",
              quoteForMessage(claims.problem.variables[var].name), value);
}

} // namespace

[[gnu::flatten]] void checkRepairs(const Claims& claims) {
  Flips flips(claims.problem.variables.size());
  std::vector<ByNewValue<Number>> rises;
  for (std::uint32_t row = 0; row < claims.rows.size(); ++row) {
    const Interval reach = termwiseRange(claims.terms(row)), bounds = claims.boundsOf(row);
    const Number above = reach.high - bounds.high,
                 below = claims.rows[row].form == Form::Direct ? 0 : bounds.low - reach.low;
    // Then a violation is at least 1, and so is the step of a flip.
    bool integral = above.isInteger() && below.isInteger();
    for (const auto& [monomial, coefficient] : claims.terms(row)) {
      integral = integral && coefficient.isInteger();
      const int raising = coefficient.sign() > 0 ? 1 : 0;
      for (const Var var : monomial.vars()) {
        if (above.sign() > 0) ++flips[var][raising].harms;
        if (below.sign() > 0) ++flips[var][1 - raising].harms;
      }
    }
    claims.require(integral, row, "it has a number that is no integer");
    if (claims.proof.certificates[row].rule != Rule::Repair) continue;
    if (rises.empty()) rises = worstRises(claims.problem);
    checkLiterals(claims, row, above, below, rises, flips);
  }
  checkPairs(claims, flips);
  if (!claims.proof.flipBounds[0].empty()) {
    if (rises.empty()) rises = worstRises(claims.problem);
    checkFlipBounds(claims, rises, flips);
  }
  for (const ByNewValue<Flip>& both : flips)
    for (const Flip& flip : both)
      claims.require(flip.harms <= flip.allowedHarms, flip.listedBy,
                     "one of its flips can harm a constraint");
}

} // namespace quboc
