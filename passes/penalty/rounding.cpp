#include "passes/penalty/rounding.h"

#include "ir/codes.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/rows.h"
#include "passes/penalty/weights/rules.h"

#include <cmath>

namespace quboc {
namespace {

/// A rounded inequality keeps the fewest digits that lose at most this share of its allowed range.
constexpr double rowRoundingLoss = 1e-3;
/// Fewer would save only a few slack bits.
constexpr int fewestRowDigits = 3;
/// More would leave no room below 2^53 for the weight.
constexpr int mostRowDigits = 6;
/// An objective that would keep this many digits is rounded before any row is.
constexpr int ampleObjectiveDigits = 6;
/// An objective is never rounded to fewer.
constexpr int fewestObjectiveDigits = 3;

struct Overflow {
  std::vector<std::size_t> rows;
  /// By how many times the widest coefficient is past 2^53.
  double factor = 0;
  bool hasHandWeight = false;
};

Overflow findOverflow(const ir::Qubo& model, const Proof& proof, const Options& options) {
  const Constraints& constraints = model.problem.constraints;
  const PenaltyMode mode = penaltyMode(options);
  Overflow overflow;
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    const Row& row = constraints.rows[index];
    if (row.form != Form::Open || isPairClause(constraints.terms(row), row)) continue;
    const Number given = handWeight(model, row, mode), cut = proof.gap ? proof.gap->cuts[index] : 0;
    const Number weight = !given.isZero() ? given
                          : mode.kind == PenaltyMode::Tuned
                              ? 1
                              : leastWeightAbove(proof.certificates[index].bound);
    const Encoding encoding = slackOf(constraints.families[row.family], options);
    if (encoding == Encoding::None) continue;
    const Number lower =
        !cut.isZero() && proof.gap->multipliers[index].sign() > 0 ? row.lower + cut : row.lower;
    const double factor =
        weight.toDouble() / static_cast<double>(greatestExactInteger) *
        widestCoefficient(constraints.terms(row), lower.toDouble(), (row.upper - row.lower - cut).toDouble(),
                          isLogarithmic(encoding));
    if (factor <= 1) continue;
    overflow.rows.push_back(index);
    overflow.factor = std::max(overflow.factor, factor);
    overflow.hasHandWeight = overflow.hasHandWeight || !given.isZero();
  }
  return overflow;
}

/// The weights shrink with the objective. As with `--precision`, whole numbers of the model stay whole.
bool coarsenObjective(ir::Qubo& model, PassContext& context, double overflow, int fewestDigits) {
  Energy& objective = model.problem.objective;
  if (overflow > 1e15) return false;
  // With room for several penalties to add up on one term.
  const Number divisor = Number(10).pow(static_cast<int>(std::ceil(std::log10(8 * overflow))));
  if (model.scale < divisor ||
      greatestMagnitude(objective.expanded().terms) < divisor * Number(10).pow(fewestDigits - 1))
    return false;
  roundObjective(model, context, 1 / divisor);
  objective.multiplyBy(1 / divisor);
  model.scale = model.scale / divisor;
  return true;
}

/// Rounds the terms, and moves the bounds inward by what that can add. Returns the digits kept, or 0.
int roundInequality(Constraints& constraints, Row& row) {
  const Terms terms = constraints.terms(row);
  const auto [low, high] = termwiseRange(terms);
  const bool hasUpper = row.upper<high, hasLower = row.lower> low;
  for (int digits = fewestRowDigits; digits <= mostRowDigits; ++digits) {
    const Number factor = factorForDigits(greatestMagnitude(terms), digits);
    if (factor >= 1) return 0;
    Polynomial rounded, errors;
    for (const auto& [monomial, coefficient] : terms) {
      const Number exact = coefficient * factor, near = !hasLower  ? exact.ceil()
                                                        : hasUpper ? exact.round()
                                                                   : exact.floor();
      if (!near.isZero()) rounded.add(monomial, near);
      errors.add(monomial, near - exact);
    }
    const auto [under, over] = termwiseRange(errors.terms);
    const double loss = (over - under + 1).toDouble() / ((row.upper - row.lower) * factor).toDouble();
    if (loss > (digits < mostRowDigits ? rowRoundingLoss : 100 * rowRoundingLoss)) continue;
    row.lower = hasLower ? row.lower * factor + over : -Number::infinity();
    row.upper = hasUpper ? row.upper * factor + under : Number::infinity();
    constraints.assign(row, rounded);
    return digits;
  }
  return 0;
}

bool roundInequalities(ir::Qubo& model, PassContext& context, std::span<const std::size_t> rows) {
  Constraints& constraints = model.problem.constraints;
  bool changed = false;
  for (const std::size_t index : rows) {
    Row& row = constraints.rows[index];
    const int digits = row.lower == row.upper ? 0 : roundInequality(constraints, row);
    if (digits == 0) continue;
    changed = true;
    giveUpExactness(model, context, constraints.origin(row), roundedRowsCaveat(),
                    fmt::format("constraint {} keeps {} digits, since its penalty would pass 2^53; no "
                                "infeasible solution becomes feasible, and --precision sets other digits",
                                quoteForMessage(constraints.name(row)), digits));
  }
  if (changed) tightenAll(model, context);
  return changed;
}

} // namespace

double widestCoefficient(Terms terms, double lower, double width, bool hasLogarithmicSlack) {
  double greatest = 0, second = 0, widest = std::abs(lower * (lower + 1)) / 2;
  const auto include = [&](double a) {
    widest = std::max(widest, std::abs(a * (a - 2 * lower - 1)) / 2);
    second = std::max(second, std::min(greatest, std::abs(a)));
    greatest = std::max(greatest, std::abs(a));
  };
  for (const Term& term : terms) include(term.coefficient.toDouble());
  // The two greatest bits of the slack.
  if (hasLogarithmicSlack && width > 4) {
    const double power = std::exp2(std::floor(std::log2(width + 1)));
    include(-power / 2);
    include(power - width - 1);
  }
  return std::max(widest, greatest * second) * (width == 0 ? 2 : 1);
}

Number factorForDigits(const Number& size, int digits) {
  return Number(10).pow(digits - 1 -
                        static_cast<int>(std::floor(std::log10(std::max(size.toDouble(), 1e-280)))));
}

bool roundObjective(Lowered& model, PassContext& context, const Number& factor) {
  const auto stays = [&](const Number& value) {
    return !value.isApproximate() && (value * factor).isInteger();
  };
  bool allStay = stays(model.problem.objective.constant());
  model.problem.objective.forEachTerm(
      [&](const Term& term) { allStay = allStay && stays(term.coefficient); });
  if (allStay) return false;
  Polynomial& objective = model.problem.objective.flatten(context.threads);
  double error = 0;
  const auto round = [&](Number& value, double reach) {
    const Number exact = value.isApproximate() ? Number::exactly(value.toDouble()) : value;
    const Number rounded = (exact * factor).round() / factor;
    // An irrational number has already lost a little on its way here.
    error += reach * (std::abs((exact - rounded).toDouble()) +
                      (value.isApproximate() ? 1e-13 * std::abs(value.toDouble()) : 0));
    value = rounded;
  };
  round(objective.constant, 1);
  for (Term& term : objective.terms) {
    // Over bits, a product reaches 1.
    double reach = 1;
    for (const Var var : term.monomial.vars())
      reach *= static_cast<double>(
          std::max(-model.problem.variables[var].lower, model.problem.variables[var].upper));
    round(term.coefficient, reach);
  }
  if (error == 0) return false;
  normalize(objective);
  const bool again = !model.objectiveError.isZero();
  const Number total = model.objectiveError + Number::exactly(error) / model.scale,
               unit = factorForDigits(total, 2);
  model.objectiveError = ((total * unit).floor() + 1) / unit;
  giveUpExactness(model, context, model.problem.objectiveOrigin,
                  {Caveat::RoundedObjective,
                   fmt::format("the objective is rounded{}, which moves its value by at most {}",
                               again ? " further" : "", model.objectiveError.toDouble())});
  return true;
}

bool roundToFitDoubles(ir::Qubo& model, const Proof& proof, PassContext& context) {
  const Overflow overflow = findOverflow(model, proof, context.options);
  if (overflow.rows.empty()) return false;
  context.markUsed(Option::Precision);
  if (context.options.precision > 0) return false;
  const auto coarsen = [&](int fewestDigits) {
    return !overflow.hasHandWeight && coarsenObjective(model, context, overflow.factor, fewestDigits);
  };
  return coarsen(ampleObjectiveDigits) || roundInequalities(model, context, overflow.rows) ||
         coarsen(fewestObjectiveDigits);
}

} // namespace quboc
