// A repair certificate lists literals. Wherever the row is violated, one of them must be on and ease the row
// by going off. That flip must harm no other row, and raise the objective by at most the bound.
//
// It may also list targets, each in a one-hot row, its group. Where the group adds more to the row than the
// target alone would, a move turns the target on and the rest of the group off.

#include "ir/check/claims.h"
#include "ir/support/parallel.h"

#include <map>
#include <set>

namespace quboc {
namespace {

/// By the value that a flip gives its variable.
template <typename T> using ByNewValue = std::array<T, 2>;

struct Flip {
  /// Through how many terms it can make a row worse, and how many the certificates allow.
  std::uint32_t harms = 0, allowedHarms = UINT32_MAX;
  /// The last row that listed it, and the last that has it in a move.
  std::uint32_t listedBy = UINT32_MAX, movedBy = UINT32_MAX;
};

using Flips = LargeVector<ByNewValue<Flip>>;

/// `above` and `below` are how far the row can lie outside its bounds.
void checkLiterals(const Claims& claims, std::uint32_t row, Number above, Number below,
                   std::span<const ByNewValue<Number>> rises, Flips& flips) {
  const Certificate& certificate = claims.proof.certificates[row];
  const bool twoSided = above.sign() > 0 && below.sign() > 0;
  claims.require(!twoSided || isLinear(claims.terms(row)), row, "a row with two sides must be linear");
  for (const auto [var, negated] :
       claims.proof.literalsOf(certificate).first(certificate.size - certificate.targets)) {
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

/// For each variable, the first one-hot row of several bits that holds it.
std::vector<std::uint32_t> groupsOf(const Claims& claims) {
  std::vector<std::uint32_t> groups(claims.problem.variables.size(), UINT32_MAX);
  for (std::uint32_t row = 0; row < claims.rows.size(); ++row)
    for (const Term& term :
         claims.isOneHot(row) && claims.terms(row).size() > 1 ? claims.terms(row) : Terms())
      groups[term.monomial.first()] = std::min(groups[term.monomial.first()], row);
  return groups;
}

/// Returns how much the moves take out of the worst case of the side sign x terms <= bound.
Number checkMoves(const Claims& claims, std::uint32_t row, int sign, std::span<const std::uint32_t> groups,
                  std::span<const ByNewValue<Number>> rises, Flips& flips) {
  const Certificate& certificate = claims.proof.certificates[row];
  claims.require(isLinear(claims.terms(row)), row, "a row with moves must be linear");
  std::map<Var, Number> sizes;
  for (const Term& term : claims.terms(row)) sizes[term.monomial.first()] = term.coefficient * sign;
  std::set<Var> moved;
  Number taken;
  for (const Literal& listed : claims.proof.literalsOf(certificate).last(certificate.targets)) {
    const Var target = listed.var;
    claims.require(groups[target] != UINT32_MAX, row, "one of its targets is in no one-hot row");
    // The group holds after the move, which saves its weight for each bit that it had too many or too few.
    const Certificate& group = claims.proof.certificates[groups[target]];
    const Number saving = group.grid == 0 ? group.bound : 0;
    Number fromSeveral, fromOne = -Number::infinity();
    for (const Term& term : claims.terms(groups[target])) {
      const Var var = term.monomial.first();
      claims.require(moved.insert(var).second, row, "two of its moves share a bit");
      const int value = var == target ? 1 : 0;
      Flip& flip = flips[var][value];
      flip.allowedHarms = std::min(flip.allowedHarms, sizes[var].sign() == 2 * value - 1 ? 2U : 1U);
      flip.movedBy = row;
      taken += std::max(sizes[var], Number(0));
      if (var == target) continue;
      fromSeveral += std::max(rises[var][0] - saving, Number(0));
      fromOne = std::max(fromOne, rises[var][0]);
    }
    taken -= sizes[target];
    const Number& turnOn = rises[target][1];
    claims.require(std::max({fromSeveral, turnOn + (fromSeveral.isZero() ? fromOne : fromSeveral + saving),
                             sizes[target].sign() < 0 ? turnOn - saving : 0}) <= certificate.bound,
                   row, "one of its moves can cost more than its bound");
  }
  return taken;
}

/// For each variable, the most that a flip can raise the objective.
[[gnu::noinline]] std::vector<ByNewValue<Number>> worstRises(const Problem& problem) {
  std::vector<ByNewValue<Number>> rises(problem.variables.size());
  for (const auto& [monomial, coefficient] : problem.objective.linear())
    rises[monomial.first()] = {-coefficient, coefficient};
  // The other factors may be off, so a product never helps.
  const std::vector<Interval> sums = problem.objective.productSums(rises.size());
  for (Var var = 0; var < rises.size(); ++var)
    rises[var] = {rises[var][0] - sums[var].low, rises[var][1] + sums[var].high};
  return rises;
}

/// Each pair under the repair rule needs a flip that has a bound.
void checkPairs(const Claims& claims) {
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
    const auto allHaveBounds = [&](bool forbidden) {
      return std::ranges::all_of(claims.proof.flipBounds[forbidden ? 0 : 1], &Number::isFinite);
    };
    const auto hasFlip = [&](const PairRows::Ends& ends) {
      return claims.proof.hasRepair(family, ends[0], ends[1]);
    };
    // A look at each variable can spare one at each of many more pairs.
    claims.requireOfPairs(!repairs ||
                              (family.size() > claims.problem.variables.size() &&
                               std::ranges::any_of(family.forbidden, allHaveBounds)) ||
                              std::ranges::all_of(family.ends, hasFlip),
                          position, "one of its rows has no flip");
  }
}

/// All the pairs that a flip can harm count as one.
void countHarmToPairs(const Claims& claims, Flips& flips) {
  if (claims.pairs.empty()) return;
  std::vector<ByNewValue<std::vector<std::uint8_t>>> byWorker(claims.threads);
  for (const PairRows& family : claims.pairs) {
    parallelRanges(family.size(), claims.threads, [&](std::size_t begin, std::size_t end, int worker) {
      ByNewValue<std::vector<std::uint8_t>>& harms = byWorker[worker];
      for (std::vector<std::uint8_t>& marks : harms) marks.resize(flips.size());
      const std::array marks{harms[int{family.forbidden[0]}].data(), harms[int{family.forbidden[1]}].data()};
      for (const auto [a, b] : std::span(family.ends.begin() + begin, end - begin))
        marks[0][a] = marks[1][b] = 1;
    });
  }
  for (Var var = 0; var < flips.size(); ++var)
    for (const int value : {0, 1})
      if (std::ranges::any_of(
              byWorker, [&](const auto& harms) { return !harms[value].empty() && harms[value][var] != 0; }))
        ++flips[var][value].harms;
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
  std::vector<std::uint32_t> groups;
  for (std::uint32_t row = 0; row < claims.rows.size(); ++row) {
    const Interval reach = termwiseRange(claims.terms(row)), bounds = claims.boundsOf(row);
    Number above = reach.high - bounds.high,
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
    const Certificate& certificate = claims.proof.certificates[row];
    if (certificate.rule != Rule::Repair && certificate.rule != Rule::Move) continue;
    if (rises.empty()) rises = worstRises(claims.problem);
    if (certificate.targets > 0) {
      claims.require(certificate.targets <= certificate.size && (above.sign() > 0) != (below.sign() > 0), row,
                     "a row with moves must have one side");
      if (groups.empty()) groups = groupsOf(claims);
      const int sign = above.sign() > 0 ? 1 : -1;
      (sign > 0 ? above : below) -= checkMoves(claims, row, sign, groups, rises, flips);
    }
    checkLiterals(claims, row, above, below, rises, flips);
  }
  checkPairs(claims);
  // With no flip claimed, none can do harm.
  if (rises.empty() && claims.proof.flipBounds[0].empty()) return;
  countHarmToPairs(claims, flips);
  if (!claims.proof.flipBounds[0].empty()) {
    if (rises.empty()) rises = worstRises(claims.problem);
    checkFlipBounds(claims, rises, flips);
  }
  for (const ByNewValue<Flip>& both : flips)
    for (const Flip& flip : both)
      claims.require(flip.harms <= flip.allowedHarms, std::min(flip.listedBy, flip.movedBy),
                     "one of its flips can harm a constraint");
}

} // namespace quboc
