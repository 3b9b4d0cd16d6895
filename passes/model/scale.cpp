// Makes every coefficient an integer, and the objective a minimum.
//
//   maximize 0.5 a + 0.2 b      minimize -5 a - 2 b, with scale 10
//   0.7 a + 0.7 b <= 1          0 <= a + b <= 1
//
// A positive factor changes neither the optima nor what a row admits, and a violated row is then off by at
// least 1. Numbers too long for that are rounded, and the result is no longer exact.
//
// Rounding a row's bounds is the Euclidean reduction of Achterberg, Bixby, Gu, Rothberg and Weninger,
// "Presolve reductions in mixed integer programming", 2020.

#include "ir/algebra/coupling_rows.h"
#include "ir/support/parallel.h"
#include "passes/common/pass.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/rows.h"
#include "passes/penalty/rounding.h"

#include <cmath>

namespace quboc {
namespace {

/// The digits that a rounded objective keeps in all, which leaves room below 2^53 for the penalties.
constexpr int objectiveDigits = 12;
/// The digits that a row with irrational coefficients keeps, so that its square fits a double.
constexpr int irrationalRowDigits = 6;

/// What `exactScale` gives, for blocks that some factor turns into small integers. Those stream quickly, and
/// need not be expanded. Zero stands for too long a scale.
std::optional<Number> scaleOfBlocks(const Energy& objective) {
  Number common = 1;
  const auto include = [&](const Number& value) {
    if (!value.isSmall() && common.isSmall())
      common = value.isApproximate() ? Number::infinity() : lcm(common, value.denominator());
  };
  include(objective.constant());
  for (const Term& term : objective.listed().terms) include(term.coefficient);
  for (const Square& square : objective.blocks().squares) include(square.couplingFactor());
  for (const MatrixProduct& product : objective.blocks().products) include(product.couplingFactor());
  if (!common.isSmall()) return {};
  Energy whole = objective;
  whole.multiplyBy(common);
  if (!whole.blocks().hasSmallNumbers()) return {};
  Number divisor = gcd(common, whole.constant());
  const auto divide = [&](Terms terms) {
    for (const Term& term : terms)
      if (divisor != 1) divisor = gcd(divisor, term.coefficient);
  };
  divide(whole.linear());
  divide(whole.higher());
  if (divisor != 1) {
    CouplingRows rows = whole.upperRows(1);
    for (std::size_t band = 0; band < rows.bandCount() && divisor != 1; ++band) divide(rows.band(band, 0));
  }
  const auto [low, high] = whole.termwiseRange();
  const double size = (whole.constant().abs() + high - low).toDouble();
  return divisor == common || size / divisor.toDouble() <= static_cast<double>(greatestExactInteger)
             ? common / divisor
             : 0;
}

/// The least common denominator, or nothing when it makes the objective too long for doubles.
std::optional<Number> exactScale(const Energy& objective, int threads) {
  if (objective.constant().isSmall() && hasSmallCoefficients(objective.listed().terms, threads) &&
      objective.blocks().hasSmallNumbers())
    return 1;
  if (const std::optional<Number> scale =
          objective.blocks().empty() ? std::nullopt : scaleOfBlocks(objective))
    return scale->isZero() ? std::nullopt : scale;
  Number scale = 1;
  double size = 0;
  const auto admit = [&](const Number& value) {
    size += std::abs(value.toDouble());
    if (value.isApproximate()) return false;
    if (!value.isSmall()) scale = lcm(scale, value.denominator());
    return scale == 1 || scale.toDouble() * size <= static_cast<double>(greatestExactInteger);
  };
  if (!admit(objective.constant())) return {};
  for (const Term& term : objective.expanded(threads).terms)
    if (!admit(term.coefficient)) return {};
  return scale;
}

void scaleObjective(Lowered& model, PassContext& context) {
  Problem& problem = model.problem;
  Energy& objective = problem.objective;
  if (const int digits = context.options.precision; digits > 0 && !objective.isConstant())
    if (roundObjective(
            model, context,
            std::max(factorForDigits(greatestMagnitude(objective.expanded().terms), digits), Number(1))))
      context.markUsed(Option::Precision);
  std::optional<Number> factor = exactScale(objective, context.threads);
  if (!factor) {
    double size = std::abs(objective.constant().toDouble());
    for (const Term& term : objective.expanded().terms) size += std::abs(term.coefficient.toDouble());
    factor = std::max(factorForDigits(Number::exactly(size), objectiveDigits), Number(1));
    roundObjective(model, context, *factor);
  }
  // Weights given by hand must come out as integers too.
  const PenaltyMode mode = penaltyMode(context.options);
  factor = lcm(*factor, mode.forAll.weight.denominator());
  for (const Family& family : problem.constraints.families)
    factor = lcm(*factor, mode.settingOf(family).weight.denominator());
  objective.multiplyBy(std::exchange(problem.sense, Sense::Minimize) == Sense::Maximize ? -*factor : *factor);
  model.scale *= *factor;
}

/// Rounds so that the left side only moves towards the bound. Returns whether anything changed.
bool roundInward(std::span<Term> terms, Row& row, const Number& factor) {
  bool changed = false;
  for (Term& term : terms) {
    const Number scaled = term.coefficient * factor;
    term.coefficient = row.lower == row.upper ? scaled.round()
                       : row.upper.isFinite() ? scaled.ceil()
                                              : scaled.floor();
    changed = changed || scaled.isApproximate() || term.coefficient != scaled;
  }
  const bool equality = row.lower == row.upper;
  row.lower *= factor;
  row.upper *= factor;
  if (equality) row.lower = row.upper = row.upper.round();
  return changed;
}

/// With `--precision`, and for irrational coefficients. A row with two bounds is rounded as two rows.
void roundRows(Lowered& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const int precision = context.options.precision;
  constraints.listRows();
  LargeVector<Row> rows;
  for (Row& row : std::exchange(constraints.rows, {})) {
    const Terms terms = constraints.terms(row);
    const bool irrational = hasApproximateCoefficient(terms);
    const Number factor =
        factorForDigits(greatestMagnitude(terms), precision > 0 ? precision : irrationalRowDigits);
    const bool tooLong = precision > 0 && row.lower != row.upper &&
                         std::any_of(terms.begin(), terms.end(), [&](const Term& term) {
                           return !(term.coefficient * factor).isInteger();
                         });
    if (!irrational && !tooLong) {
      rows.push_back(std::move(row));
      continue;
    }
    context.markUsed(Option::Precision);
    const Polynomial original = Polynomial::of(terms);
    std::vector<Row> sides{row};
    if (row.lower != row.upper && row.lower.isFinite() && row.upper.isFinite()) {
      sides.push_back(row);
      sides[0].lower = -Number::infinity();
      sides[1].upper = Number::infinity();
      sides[1].size = 0;
    }
    for (Row& side : sides) {
      Polynomial rounded = original;
      if (roundInward(rounded.terms, side, factor))
        giveUpExactness(model, context, constraints.origin(row), roundedRowsCaveat(),
                        row.lower == row.upper ? "an equality with irrational numbers may also gain solutions"
                                               : "no infeasible solution becomes feasible");
      normalize(rounded);
      constraints.assign(side, rounded);
      rows.push_back(std::move(side));
    }
  }
  constraints.rows = std::move(rows);
}

} // namespace

bool scale(Lowered& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  scaleObjective(model, context);
  if (context.options.precision > 0 || hasIrrationalRow(constraints)) roundRows(model, context);
  tightenAll(model, context);
  return true;
}

} // namespace quboc
