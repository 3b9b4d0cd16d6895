// Rounds the objective and the rows, until the finished result fits the target's numbers.
//
//   maximize 505 a + 352 b + 458 c, with 23 a + 26 b + 20 c <= 47      10 a + 7 b + 9 c, with a + b + c <= 2
//
// Rounding a finished QUBO leaves penalties whose terms no longer cancel. So the model is rounded first, and
// the later passes build and prove the penalties of the coarse rows. A row is rounded to the safe side, so
// that its points are points of the model. Only where that leaves none is it loosened instead.
//
// Each choice is tried by compiling it to the end, and the one that fits and loses least is taken. A model
// that fits is left alone, and one that only needs a smaller unit or smaller slack bits stays exact.

#include "passes/common/number_range.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"
#include "passes/penalty/coarse_rows.h"
#include "passes/penalty/rounding.h"
#include "passes/penalty/weights/gap.h"

#include <cmath>

namespace quboc {
namespace {

/// The loss that capped slack counts as, for its further bits, unless it saves exactness.
constexpr double cappedSlackLoss = 0.01;
/// A loosened row that has gained this share of its room constrains too little to be of use.
constexpr double greatestLooseLoss = 1;
/// The trials for the objective's unit, under each choice for the rows.
constexpr int unitTrials = 7;

struct Coarseness {
  /// The greatest coefficient of a row, or zero to leave them all.
  std::int64_t levels = 0;
  bool capsSlack = false;
  /// Whether inequalities are loosened too.
  bool loosensAll = false;
  Number objectiveFactor = 1;
  /// Whether a point is known that meets the coarse rows.
  bool isMet = false;
  double loss = HUGE_VAL;
};

struct RowChanges {
  std::set<std::uint32_t> tightened, loosened;
  double loss = 0, worstLoosening = 0;
};

RowChanges coarsenRows(Lowered& model, const Coarseness& coarseness, const PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  RowChanges changes;
  double count = 0;
  for (Row& row : constraints.rows) {
    const Terms terms = constraints.terms(row);
    if (coarseness.levels == 0 || row.form != Form::Open || greatestMagnitude(terms) <= coarseness.levels)
      continue;
    std::optional<CoarseRow> coarse;
    if (row.lower != row.upper && !coarseness.loosensAll) coarse = roundSafely(terms, row, coarseness.levels);
    (coarse ? changes.tightened : changes.loosened).insert(row.family);
    if (!coarse) {
      coarse = roundLoosely(terms, row, coarseness.levels);
      changes.worstLoosening = std::max(changes.worstLoosening, coarse->loss);
    }
    changes.loss += (coarse->loss - changes.loss) / ++count;
    row.lower = coarse->lower;
    row.upper = coarse->upper;
    constraints.assign(row, coarse->left);
  }
  if (count > 0) tightenAll(model, context);
  if (coarseness.capsSlack)
    for (const Row& row : constraints.rows)
      if (row.upper - row.lower > 2) constraints.families[row.family].capsSlack = true;
  return changes;
}

void coarsenObjective(Lowered& model, const Number& factor, PassContext& context) {
  if (factor == 1) return;
  roundObjective(model, context, factor);
  model.problem.objective.multiplyBy(factor);
  model.scale *= factor;
}

class Coarsener {
public:
  Coarsener(const Lowered& model, const PassContext& context)
      : model_(model), target_(context.target),
        options_(context.options), quiet_{.options = options_,
                                          .warnings = warnings_,
                                          .report = report_,
                                          .target = target_,
                                          .finishTrial = context.finishTrial} {
    // `balance` raises the weights only if there is room left.
    options_.balance = false;
  }

  [[nodiscard]] bool fitsAsItIs() const {
    return fitsNumbers(quiet_.finishTrial(Parts(model_), options_, target_), target_);
  }

  /// Nothing if even the coarsest does not fit.
  std::optional<Coarseness> search() {
    const Polynomial& objective = model_.problem.objective.expanded();
    greatest_ = greatestMagnitude(objective.terms);
    divisor_ = std::max(gcd(commonDivisor(objective.terms), objective.constant), Number(1));
    Number widest;
    for (const Row& row : model_.problem.constraints.rows)
      widest = std::max(widest, greatestMagnitude(model_.problem.constraints.terms(row)));
    const auto limit = static_cast<double>(target_.greatestWhole());
    double levels =
        std::min(widest.toDouble() - 1, target_.holdsConstraints() ? limit : std::sqrt(4 * limit));

    tryRows(0);
    for (int misses = 0; levels >= 1 && best_.loss > 0 && misses < 2; levels = std::floor(levels * 0.72)) {
      const double before = best_.loss;
      misses =
          !tryRows(static_cast<std::int64_t>(levels)) || best_.loss < before || before >= 1 ? 0 : misses + 1;
    }
    return std::isfinite(best_.loss) ? std::optional(best_) : std::nullopt;
  }

  /// The least, over all trials, of the greatest number.
  double leastGreatest = HUGE_VAL;

private:
  /// Returns whether any choice with these levels fits.
  bool tryRows(std::int64_t levels) {
    bool fits = false;
    for (const bool capsSlack : {false, true})
      if (!capsSlack || !target_.holdsConstraints()) fits = tryChoice({levels, capsSlack}) || fits;
    return fits;
  }

  bool tryChoice(Coarseness choice) try {
    Lowered coarse = model_;
    const RowChanges changes = coarsenRows(coarse, choice, quiet_);
    // Later passes ask whether the model is exact.
    if (!changes.tightened.empty() || !changes.loosened.empty())
      coarse.caveats.push_back(roundedRowsCaveat());
    const std::vector<Family>& families = coarse.problem.constraints.families;
    if (changes.worstLoosening >= greatestLooseLoss ||
        (choice.capsSlack && std::ranges::none_of(families, &Family::capsSlack)) ||
        excessAt(coarse, factorFor(0)) > 0)
      return false;
    double loss = changes.loss + (changes.loosened.empty() ? 0 : 2);
    if (!changes.tightened.empty()) {
      choice.isMet = findGap(coarse.problem, model_.incumbent, keenSearchEffort).has_value();
      if (!choice.isMet && hasKnownPoint()) return tryChoice({choice.levels, choice.capsSlack, true});
    }
    if (loss >= best_.loss) return true;
    choice.objectiveFactor = finestFactor(coarse);
    loss += objectiveLoss(choice.objectiveFactor);
    choice.loss = loss + (choice.capsSlack && loss > 0 ? cappedSlackLoss : 0);
    if (choice.loss < best_.loss) best_ = choice;
    return true;
  } catch (const Error& error) {
    if (error.status() == Status::BadUsage) throw;
    // The rounded rows contradict each other.
    return choice.levels > 0 && !choice.loosensAll && tryChoice({choice.levels, choice.capsSlack, true});
  }

  bool hasKnownPoint() {
    if (!hasKnownPoint_) hasKnownPoint_ = model_.incumbent || findGap(model_.problem, {}, keenSearchEffort);
    return *hasKnownPoint_;
  }

  /// The one that gives the objective's greatest coefficient that many steps.
  [[nodiscard]] Number factorFor(double steps) const {
    if (greatest_.isZero()) return 1;
    return steps < 1 ? 1 / (2 * greatest_ + 1) : Number::exactly(steps) / greatest_;
  }

  /// Zero if the result fits, and otherwise by how many times its numbers are too large.
  double excessAt(Lowered coarse, const Number& factor) {
    coarsenObjective(coarse, factor, quiet_);
    const Parts parts = quiet_.finishTrial(Parts(std::move(coarse)), options_, target_);
    const double greatest = greatestNumber(parts, target_);
    // Too many variables are an error of their own, which only capped slack can be blamed for.
    const std::vector<Family>& families = parts[0]->problem.constraints.families;
    if (variableCount(parts) > target_.maxVariables && std::ranges::any_of(families, &Family::capsSlack))
      return 2;
    leastGreatest = std::min(leastGreatest, greatest);
    return fitsNumbers(parts, target_)
               ? 0
               : std::max(greatest / static_cast<double>(target_.greatestWhole()), 1.01);
  }

  Number finestFactor(const Lowered& coarse) {
    double excess = excessAt(coarse, 1 / divisor_);
    if (excess == 0) return 1 / divisor_;
    double fitting = 0, failing = (greatest_ / divisor_).toDouble();
    for (int trial = 0; trial < unitTrials && failing - fitting > 1 + fitting / 32; ++trial) {
      // The numbers grow about in proportion to the objective.
      const double guess =
          fitting == 0 ? failing / excess : std::min(std::sqrt(fitting * failing), 2 * fitting);
      const double steps =
          std::clamp(std::floor(guess), fitting + 1, std::max(std::ceil(failing) - 1, fitting + 1));
      excess = excessAt(coarse, factorFor(steps)) * (1 + 0.05 * trial);
      (excess == 0 ? fitting : failing) = steps;
    }
    return factorFor(fitting);
  }

  /// The sum of the errors, as a share of that of the coefficients.
  [[nodiscard]] double objectiveLoss(const Number& factor) const {
    if (factor == 1 / divisor_) return 0;
    double errors = 0, sizes = 0;
    model_.problem.objective.forEachTerm([&](const Term& term) {
      const double exact = term.coefficient.toDouble() * factor.toDouble();
      errors += std::abs(exact - std::round(exact));
      sizes += std::abs(exact);
    });
    return errors == 0 ? 1e-12 : errors / sizes;
  }

  const Lowered& model_;
  const Target& target_;
  Options options_;
  Warnings warnings_;
  Report report_;
  PassContext quiet_;
  /// Of the objective's coefficients.
  Number greatest_, divisor_;
  std::optional<bool> hasKnownPoint_;
  Coarseness best_;
};

void reportChanges(Lowered& model, PassContext& context, const std::set<std::uint32_t>& families,
                   Caveat::Kind kind, std::string_view how, const std::string& note) {
  if (families.empty()) return;
  const Family& first = model.problem.constraints.families[*families.begin()];
  const std::string others =
      families.size() == 1 ? " is" : fmt::format(" and {} more are", families.size() - 1);
  giveUpExactness(model, context, first.origin,
                  {kind, fmt::format("constraint {}{} {}", quoteForMessage(first.name), others, how)}, note);
}

} // namespace

bool coarsen(Lowered& model, PassContext& context) {
  Coarsener coarsener(model, context);
  if (coarsener.fitsAsItIs()) return false;
  model.problem.constraints.listRows();
  const std::optional<Coarseness> found = coarsener.search();
  if (!found) {
    const Target& target = context.target;
    const std::string needed =
        std::isfinite(coarsener.leastGreatest)
            ? fmt::format(": even without its objective, it has a coefficient of {:.0f}, which takes {} bits",
                          coarsener.leastGreatest, bitsFor(coarsener.leastGreatest))
            : "";
    model.fail({}, fmt::format("the model does not fit numbers of {}{}", target.numbersName(), needed),
               target.holdsConstraints() ? "give more --bits, or use smaller numbers in its constraints"
               : target.takesSpins
                   ? "give more --bits, or --tune, which can do without slack; over bits, the "
                     "linear terms can be made smaller than the fields of spins"
                   : "give more --bits, or --tune, which can do without slack");
  }
  const RowChanges changes = coarsenRows(model, *found, context);
  reportChanges(model, context, changes.tightened, found->isMet ? Caveat::TightenedRows : Caveat::RoundedRows,
                "rounded to the safe side, so some feasible solutions may be lost",
                found->isMet ? "" : "no point is known that meets the rounded rows");
  reportChanges(model, context, changes.loosened, Caveat::RoundedRows,
                "rounded and loosened, so a ground state may be infeasible",
                "decode the samples with --repair");
  coarsenObjective(model, found->objectiveFactor, context);
  if (!changes.tightened.empty()) model.incumbent.reset();
  return true;
}

} // namespace quboc
