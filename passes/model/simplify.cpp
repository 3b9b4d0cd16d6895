// Simplifies the constraints, and propagates what they force.
//
//   b - 500 a <= 0                 b - a <= 0            a coefficient is clipped
//   3 a + 4 b + 5 c <= 6           a + b + c <= 1        only the count matters
//   a b == 0                       a + b <= 1
//   a + b >= 1, a + b <= 1         b = 1 - a             rows are merged, and b leaves the model
//
// Every step follows from the constraints alone, so the feasible solutions stay just as they were. A row
// that holds an integer is only merged with its like: `bound` has propagated it.
//
// The methods are coefficient strengthening and the merging of parallel rows: Achterberg, Bixby, Gu, Rothberg
// and Weninger, "Presolve reductions in mixed integer programming", 2020.

#include "ir/algebra/truth_table.h"
#include "ir/support/groups.h"
#include "passes/common/aliases.h"
#include "passes/common/pass.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/rows.h"

#include "passes/common/pairs.h"
#include <deque>

namespace quboc {
namespace {

/// Every point of a nonlinear row is tried, up to this many variables.
constexpr std::size_t nonlinearTableBits = 10;
/// The same for a linear row, whose bounds already tell most.
constexpr std::size_t linearTableBits = 4;
/// Strengthening settles in a few rounds; this only ends a slow creep.
constexpr int simplifyRounds = 20;
/// `simplify` returns to a longer row only when no short one is waiting, or a chain would rewrite it at each
/// link.
constexpr std::size_t longRowTerms = 64;

/// Makes the row `terms <= upper` if it has just one side that can fail, and returns whether it has.
bool orient(Constraints& constraints, Row& row) {
  const auto [low, high] = termwiseRange(constraints.terms(row));
  if (row.upper != high) return row.lower == low;
  constraints.negate(row);
  return true;
}

/// On an oriented row. No coefficient needs to exceed the most that the row can be violated by.
bool clipCoefficients(std::span<Term> terms, Row& row) {
  const Number excess = termwiseRange(terms).high - row.upper;
  bool clipped = false;
  for (Term& term : terms) {
    if (term.coefficient.abs() <= excess) continue;
    if (term.coefficient.sign() > 0) row.upper -= term.coefficient - excess;
    term.coefficient = excess * term.coefficient.sign();
    row.lower = -Number::infinity();
    clipped = true;
  }
  return clipped;
}

/// On an oriented row. When any k of its literals fit and no k + 1 do, it only counts them.
bool reduceToCount(std::span<Term> terms, Row& row) {
  std::vector<Number> sizes;
  for (const Term& term : terms) sizes.push_back(term.coefficient.abs());
  std::sort(sizes.begin(), sizes.end());
  const Number room = row.upper - termwiseRange(terms).low;
  Number smallest, largest;
  std::size_t count = 0;
  for (; count < sizes.size() && smallest + sizes[count] <= room; ++count) {
    smallest += sizes[count];
    largest += sizes[sizes.size() - 1 - count];
  }
  if (largest > room) return false;
  for (Term& term : terms) term.coefficient = term.coefficient.sign();
  row.lower = termwiseRange(terms).low;
  row.upper = row.lower + static_cast<std::int64_t>(count);
  return true;
}

/// One round over all rows, with a work list for what propagation touches again.
class Propagator {
public:
  Propagator(Lowered& model, bool strengthen)
      : model_(model), constraints_(model.problem.constraints), strengthen_(strengthen),
        aliases_(model.problem.variables.size()), states_(constraints_.rows.size(), Waiting) {}

  /// Returns whether any row or variable changed.
  bool run(PassContext& context) {
    mayHaveIntegers_ = context.target.holdsIntegers;
    for (std::uint32_t index = 0; index < states_.size() && !needsAllRows_; ++index) visit(index);
    if (needsAllRows_) {
      model_.problem.constraints.listRows();
      return Propagator(model_, strengthen_).run(context) || changed_;
    }
    while (!shortRows_.empty() || !longRows_.empty()) {
      std::deque<std::uint32_t>& queue = shortRows_.empty() ? longRows_ : shortRows_;
      const std::uint32_t index = queue.front();
      queue.pop_front();
      visit(index);
    }
    if (std::find(states_.begin(), states_.end(), Dropped) != states_.end())
      keepRows(constraints_,
               [&](const Row& row) { return states_[&row - constraints_.rows.data()] != Dropped; });
    aliases_.applyTo(model_, context);
    context.report.enforced.merge(enforced_);
    return changed_ || aliases_.eliminated() > 0;
  }

private:
  enum State : std::uint8_t { Waiting, Settled, Dropped };

  void visit(std::uint32_t index) {
    if (states_[index] == Dropped) return;
    states_[index] = Settled;
    Row& row = constraints_.rows[index];
    if (aliases_.eliminated() > 0 && !isCurrent(row))
      constraints_.assign(row, aliases_.rewrite(constraints_.terms(row), model_.problem.variables));
    if (mayHaveIntegers_ && !isOverBits(constraints_.terms(row), model_.problem.variables)) return;
    if (isPairClause(constraints_.terms(row), row)) return;
    if (const Terms terms = constraints_.terms(row);
        terms.size() == 1 && terms[0].monomial.isQuadratic() && row.lower.isZero() && row.upper.isZero()) {
      forbid(row, terms[0].monomial.first(), terms[0].monomial.second(), 3);
      return;
    }
    do {
      const RowState state = tighten(constraints_.terms(row), row);
      if (state == RowState::NeverHolds) infeasible(row);
      if (state == RowState::AlwaysHolds) {
        states_[index] = Dropped;
        return;
      }
    } while (!fixForcedTerms(row) && !analyseTable(row) && strengthen(row));
  }

  [[noreturn]] void infeasible(const Row& row) const {
    reportInfeasible(model_, row,
                     model_.problem.constraints.rowCount() > 1
                         ? "this may follow from what the other constraints force"
                         : "");
  }

  [[nodiscard]] bool isCurrent(const Row& row) const {
    for (const Term& term : constraints_.terms(row))
      for (const Var var : term.monomial.vars())
        if (!aliases_.isRoot(var)) return false;
    return true;
  }

  /// Built when the first variable goes, which in most models never happens.
  void indexRows() {
    if (rowsOf_.size() > 0) return;
    inHigherTerm_.resize(aliases_.zero() + 1);
    for (const Term& term : model_.problem.objective.higher())
      for (const Var var : term.monomial.vars()) inHigherTerm_[var] = true;
    rowsOf_ = Groups<std::uint32_t>(aliases_.zero(), [&](auto add) {
      for (std::uint32_t index = 0; index < states_.size(); ++index) {
        for (const Term& term : constraints_.terms(constraints_.rows[index])) {
          for (const Var var : term.monomial.vars()) {
            add(var, index);
            if (term.monomial.isHigher()) inHigherTerm_[var] = true;
          }
        }
      }
    });
  }

  /// Records a = b, or a = 1 - b, and returns whether that is new.
  bool equate(Var a, Var b, bool opposite, const Row& reason) {
    const Literal x = aliases_.find(a), y = aliases_.find(b);
    opposite = opposite != (x.negated != y.negated);
    if (x.var == y.var) {
      if (opposite) infeasible(reason);
      return false;
    }
    // What follows may spread through any unlisted row, so the round starts again with all of them.
    needsAllRows_ = !constraints_.isListed();
    if (needsAllRows_) return false;
    indexRows();
    // Complementing a variable doubles each higher term that holds it.
    const bool fixes = x.var == aliases_.zero() || y.var == aliases_.zero();
    const bool touchesHigherTerms = inHigherTerm_[x.var] || inHigherTerm_[y.var];
    if (!fixes && touchesHigherTerms && (opposite || hasComplement_)) return false;
    hasComplement_ = hasComplement_ || (!fixes && opposite);
    if (!fixes) inHigherTerm_[x.var] = inHigherTerm_[y.var] = touchesHigherTerms;
    aliases_.forEachMember(aliases_.lesser(x.var, y.var), [&](Var member) {
      for (const std::uint32_t index : rowsOf_[member]) {
        if (states_[index] != Settled) continue;
        states_[index] = Waiting;
        (constraints_.rows[index].size > longRowTerms ? longRows_ : shortRows_).push_back(index);
      }
    });
    aliases_.link(x.var, y.var, opposite);
    enforced_.insert(reason.family);
    return true;
  }

  bool fixForcedTerms(const Row& row) {
    const Terms terms = constraints_.terms(row);
    const auto [low, high] = termwiseRange(terms);
    const Number roomAbove = row.upper - low, roomBelow = high - row.lower;
    bool fixed = false;
    for (const auto& [monomial, coefficient] : terms) {
      const Number size = coefficient.abs();
      if (size <= roomAbove && size <= roomBelow) continue;
      if (size > roomAbove && size > roomBelow) infeasible(row);
      const bool value = (size > roomAbove) == (coefficient.sign() < 0);
      if (value || monomial.isLinear())
        for (const Var var : monomial.vars()) fixed = equate(var, aliases_.zero(), value, row) || fixed;
    }
    return fixed;
  }

  /// Finds all fixed and equal variables of a short row. Of two variables, nothing but a clause can remain.
  bool analyseTable(Row& row) {
    const Terms terms = constraints_.terms(row);
    if (isLinear(terms)) {
      const auto [low, high] = termwiseRange(terms);
      if (terms.size() > linearTableBits || row.lower == low || row.upper == high) return false;
    }
    const std::vector<Var> vars = variablesOf(terms);
    if (vars.size() > nonlinearTableBits) return false;
    const std::vector<Number> values = valuesAtAllPoints(terms, vars);
    std::vector<std::size_t> feasible, infeasiblePoints;
    for (std::size_t point = 0; point < values.size(); ++point)
      (values[point] >= row.lower && values[point] <= row.upper ? feasible : infeasiblePoints)
          .push_back(point);
    if (feasible.empty()) infeasible(row);
    if (infeasiblePoints.empty()) {
      states_[&row - constraints_.rows.data()] = Dropped;
      return true;
    }
    if (vars.size() == 2 && infeasiblePoints.size() == 1)
      return forbid(row, vars[0], vars[1], infeasiblePoints[0]);
    bool found = false;
    for (std::size_t a = 0; a < vars.size(); ++a) {
      // The position past the last variable is always 0, and stands for the constant.
      for (std::size_t b = vars.size(); b > a; --b) {
        const auto differs = [&](std::size_t point) { return (((point >> a) ^ (point >> b)) & 1U) != 0; };
        if (std::all_of(feasible.begin(), feasible.end(),
                        [&](std::size_t point) { return differs(point) == differs(feasible[0]); }))
          found = equate(vars[a], b < vars.size() ? vars[b] : aliases_.zero(), differs(feasible[0]), row) ||
                  found;
      }
    }
    return found;
  }

  /// Rewrites the row as the clause that rules out one point of two variables.
  bool forbid(Row& row, Var a, Var b, std::size_t point) {
    clause_.terms.clear();
    clause_.add(Monomial(a), (point & 1U) != 0 ? 1 : -1);
    clause_.add(Monomial(b), (point & 2U) != 0 ? 1 : -1);
    constraints_.assign(row, clause_);
    row.lower = termwiseRange(clause_.terms).low;
    row.upper = row.lower + 1;
    // Before strengthening, the rows are about to be merged anyway.
    changed_ = changed_ || strengthen_;
    return true;
  }

  bool strengthen(Row& row) {
    const std::span<Term> terms = constraints_.terms(row);
    if (!strengthen_ || needsAllRows_ || greatestMagnitude(terms) == 1 || !orient(constraints_, row))
      return false;
    const bool stronger = clipCoefficients(terms, row) || reduceToCount(terms, row);
    changed_ = changed_ || stronger;
    return stronger;
  }

  Lowered& model_;
  Constraints& constraints_;
  bool strengthen_;
  Aliases aliases_;
  std::vector<State> states_;
  /// The rows that wait for another visit.
  std::deque<std::uint32_t> shortRows_, longRows_;
  Groups<std::uint32_t> rowsOf_;
  std::vector<bool> inHigherTerm_;
  std::set<std::uint32_t> enforced_;
  Polynomial clause_;
  bool changed_ = false, mayHaveIntegers_ = false, hasComplement_ = false, needsAllRows_ = false;
};

bool hasCoefficientsToClip(const Constraints& constraints) {
  return std::any_of(constraints.rows.begin(), constraints.rows.end(), [&](const Row& row) {
    return !isPairClause(constraints.terms(row), row) && greatestMagnitude(constraints.terms(row)) > 1;
  });
}

/// A small weight may be meant as a soft constraint, so warn where its row has been enforced.
void warnOfEnforcedWeights(const Lowered& model, PassContext& context) {
  const PenaltyMode mode = penaltyMode(context.options);
  std::size_t count = 0;
  for (const std::uint32_t index : context.report.enforced) {
    const Family& family = model.problem.constraints.families[index];
    const Number weight = mode.settingOf(family).weight;
    if (weight.isZero()) continue;
    if (++count > warningsOfOneKind) return;
    context.warnings.push_back(model.warning(
        family.origin,
        fmt::format(
            "the penalty weight {} has no effect where constraint {} is enforced by fixing or merging "
            "variables",
            weight.decimal(), quoteForMessage(family.name)),
        "a weight does not make a constraint soft; to allow a violation at a cost, put that cost in the "
        "objective"));
  }
}

} // namespace

bool simplify(Lowered& model, PassContext& context) {
  const bool hasRows = model.problem.constraints.rowCount() > 0;
  // The two sides of a range must be merged before clipping makes them differ.
  bool changed = Propagator(model, false).run(context);
  if (changed) tightenAll(model, context);
  simplifyPairs(model.problem, context.threads);
  changed =
      mergeEqualRows(model, context.threads) || changed || hasCoefficientsToClip(model.problem.constraints);
  for (int round = 0; changed && round < simplifyRounds; ++round) {
    changed = Propagator(model, true).run(context);
    if (!changed) break;
    tightenAll(model, context);
    mergeEqualRows(model, context.threads);
  }
  if (changed) tightenAll(model, context);
  warnOfEnforcedWeights(model, context);
  return hasRows;
}

} // namespace quboc
