// The move rule: the repair rule for rows whose bits are in one-hot groups, where a single flip would break
// the group. A move turns the group's target on and its other bits off. It must ease the row and harm no
// other.

#include "ir/support/interrupt.h"
#include "passes/penalty/weights/rules.h"

#include <map>

namespace quboc {
namespace {

constexpr std::uint32_t noGroup = UINT32_MAX;

class MoveRule {
public:
  MoveRule(const ir::Qubo& model, Proof& proof, PassContext& context)
      : constraints_(model.problem.constraints), proof_(proof), locks_(context.analyses.locks(model)),
        costs_(context.analyses.flipCosts(model)), groupOf_(costs_.size(), noGroup), signed_(costs_.size()) {
    const std::vector<bool>& isOneHot = context.analyses.oneHotRows(model);
    for (std::uint32_t row = 0; row < isOneHot.size(); ++row)
      for (const Term& term : isOneHot[row] && terms(row).size() > 1 ? terms(row) : Terms())
        groupOf_[term.monomial.first()] = std::min(groupOf_[term.monomial.first()], row);
    // A row at hand explains one lock of each flip, and the group another.
    mayMove_.resize(isOneHot.size());
    for (std::uint32_t row = 0; row < isOneHot.size(); ++row) {
      const auto isHeld = [&](int direction) {
        return [this, direction](const Term& term) {
          return locks_.counts[term.monomial.first()][direction] > 2;
        };
      };
      mayMove_[row] = isOneHot[row] && !std::ranges::all_of(terms(row), isHeld(1)) &&
                      std::ranges::count_if(terms(row), isHeld(0)) <= 1;
    }
  }

  void tryRow(std::uint32_t index) {
    Interrupt::check();
    const Row& row = constraints_.rows[index];
    const auto [upper, lower] = locks_.sides[index];
    Certificate& certificate = proof_.certificates[index];
    if (upper == lower || !isLinear(terms(index)) || certificate.grid != 0 ||
        constraints_.families[row.family].guardsObjective)
      return;
    // Over the side sign x terms <= bound.
    const int sign = upper ? 1 : -1;
    const auto [low, high] = termwiseRange(terms(index));
    Number excess = upper ? high - row.upper : row.lower - low;
    std::vector<Step> steps = stepsOf(terms(index), sign);
    std::ranges::stable_sort(steps, {}, &Step::cost);
    std::size_t count = 0;
    while (count < steps.size() && excess.sign() > 0) excess -= steps[count++].size;
    if (count == 0 || excess.sign() > 0 || steps[count - 1].cost.floor() >= certificate.bound.floor() ||
        certificate.bound < 1)
      return;
    steps.resize(count);
    certificate = {.bound = std::max(steps.back().cost, Number(0)),
                   .rule = Rule::Move,
                   .begin = static_cast<std::uint32_t>(proof_.literals.size()),
                   .size = static_cast<std::uint32_t>(count)};
    for (const bool targets : {false, true})
      for (const Step& step : steps)
        if (step.isMove == targets) proof_.literals.push_back(step.literal);
    certificate.targets = static_cast<std::uint32_t>(std::ranges::count(steps, true, &Step::isMove));
  }

private:
  /// A flip or a move, with how much it takes out of the row's worst case.
  struct Step {
    Number cost, size;
    Literal literal;
    bool isMove;
  };

  [[nodiscard]] Terms terms(std::uint32_t row) const { return constraints_.terms(constraints_.rows[row]); }

  std::vector<Step> stepsOf(Terms row, int sign) {
    std::vector<Step> steps;
    std::set<std::uint32_t> groups;
    for (const auto& [monomial, coefficient] : row) {
      const Var var = monomial.first();
      signed_[var] = coefficient * sign;
      const bool negated = coefficient.sign() != sign;
      if (groupOf_[var] != noGroup && mayMove_[groupOf_[var]]) groups.insert(groupOf_[var]);
      if (groupOf_[var] == noGroup && locks_.counts[var][int{negated}] == 0)
        steps.push_back({costs_[var][int{negated}], coefficient.abs(), {var, negated}, false});
    }
    for (const std::uint32_t group : groups)
      if (std::optional<Step> move = bestMove(group)) steps.push_back(std::move(*move));
    for (const Term& term : row) signed_[term.monomial.first()] = 0;
    return steps;
  }

  /// Whether only its group and the row at hand lock the flip.
  [[nodiscard]] bool isFree(Var var, int direction) const {
    return locks_.counts[var][direction] == (signed_[var].sign() == 2 * direction - 1 ? 2U : 1U);
  }

  [[nodiscard]] std::optional<Step> bestMove(std::uint32_t group) const {
    std::optional<Var> target;
    Number worst;
    const auto rank = [&](Var var) { return std::pair{signed_[var], costs_[var][1]}; };
    for (const Term& term : terms(group)) {
      const Var var = term.monomial.first();
      worst += std::max(signed_[var], Number(0));
      if (groupOf_[var] == group && isFree(var, 1) && (!target || rank(var) < rank(*target))) target = var;
    }
    if (!target || worst == signed_[*target]) return {};
    // Each bit too many or too few that the move mends saves the group's weight.
    const Certificate& own = proof_.certificates[group];
    const Number saving = own.grid == 0 ? own.bound : 0;
    Number surplus, dearest = signed_[*target].sign() < 0 ? -2 * saving : -Number::infinity();
    for (const Term& term : terms(group)) {
      const Var var = term.monomial.first();
      if (var == *target) continue;
      if (!isFree(var, 0)) return {};
      surplus += std::max(costs_[var][0] - saving, Number(0));
      dearest = std::max(dearest, costs_[var][0] - saving);
    }
    return Step{std::max(surplus, costs_[*target][1] + saving + (surplus.isZero() ? dearest : surplus)),
                worst - signed_[*target],
                {*target, false},
                true};
  }

  const Constraints& constraints_;
  Proof& proof_;
  const Locks& locks_;
  const std::vector<ByDirection<Number>>& costs_;
  /// The first one-hot row on each variable.
  std::vector<std::uint32_t> groupOf_;
  /// By row: false where other rows are sure to lock every move of that group.
  std::vector<bool> mayMove_;
  /// The coefficients of the side at hand, by variable.
  std::vector<Number> signed_;
};

} // namespace

void applyMoveRule(const ir::Qubo& model, Proof& proof, PassContext& context) {
  const std::vector<bool>& isOneHot = context.analyses.oneHotRows(model);
  if (std::ranges::find(isOneHot, true) == isOneHot.end() ||
      std::ranges::all_of(proof.certificates, [](const Certificate& each) { return each.grid != 0; }))
    return;
  MoveRule rule(model, proof, context);
  for (std::uint32_t row = 0; row < proof.certificates.size(); ++row) rule.tryRow(row);
}

} // namespace quboc
