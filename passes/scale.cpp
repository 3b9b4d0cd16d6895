// Makes every coefficient an integer, and the objective a minimum.
//
//   maximize 0.5 a + 0.2 b      minimize -5 a - 2 b, with scale 10
//   0.7 a + 0.7 b <= 1          0 <= a + b <= 1
//
// A positive factor changes neither the optima nor what a row admits, and a violated row is then off by at
// least 1. Numbers too long for that are rounded, and the result is no longer exact.

#include "passes/pass.h"
#include "passes/penalty_mode.h"
#include "passes/rows.h"
#include "support/parallel.h"

#include <cmath>

namespace quboc {
namespace {

/// The digits that a rounded objective keeps in all, which leaves room below 2^53 for the penalties.
constexpr int objectiveDigits = 12;
/// The digits that a row with irrational coefficients keeps.
constexpr int irrationalRowDigits = 6;

/// The power of ten that gives `size` so many digits before the point.
Number factorForDigits(const Number& size, int digits) {
  return Number(10).pow(digits - 1 -
                        static_cast<int>(std::floor(std::log10(std::max(size.toDouble(), 1e-280)))));
}

/// The least common denominator, or nothing when it makes the objective too long for doubles.
std::optional<Number> exactScale(const Polynomial& objective, int threads) {
  const auto notSmall = scanInParts(Terms(objective.terms), 0, threads, [](Terms part) {
    return std::ranges::count_if(part, [](const Term& term) {
      prefetchBeyond(&term);
      return !term.coefficient.isSmall();
    });
  });
  if (objective.constant.isSmall() && std::ranges::max(notSmall) == 0) return 1;
  Number scale = 1;
  double size = 0;
  const auto admit = [&](const Number& value) {
    size += std::abs(value.toDouble());
    if (value.isApproximate()) return false;
    if (!value.isSmall()) scale = lcm(scale, value.denominator());
    return scale == 1 || scale.toDouble() * size <= static_cast<double>(greatestExactInteger);
  };
  if (!admit(objective.constant)) return {};
  for (const Term& term : objective.terms)
    if (!admit(term.coefficient)) return {};
  return scale;
}

/// Rounds each coefficient to a multiple of 1 / factor.
void roundObjective(Model& model, PassContext& context, const Number& factor) {
  Polynomial& objective = model.problem.objective;
  double error = 0;
  const auto round = [&](Number& value) {
    const Number exact = value.isApproximate() ? Number::exactly(value.toDouble()) : value;
    const Number rounded = (exact * factor).round() / factor;
    // An irrational number has already lost a little on its way here.
    error += std::abs((exact - rounded).toDouble()) +
             (value.isApproximate() ? 1e-13 * std::abs(value.toDouble()) : 0);
    value = rounded;
  };
  round(objective.constant);
  for (Term& term : objective.terms) round(term.coefficient);
  if (error == 0) return;
  normalize(objective);
  const Number unit = factorForDigits(Number::exactly(error), 2);
  model.objectiveError = ((Number::exactly(error) * unit).floor() + 1) / unit;
  giveUpExactness(model, context, model.problem.objectiveOrigin,
                  fmt::format("the objective is rounded, which moves its value by at most {}",
                              model.objectiveError.toDouble()));
}

void scaleObjective(Model& model, PassContext& context) {
  Problem& problem = model.problem;
  Polynomial& objective = problem.objective;
  if (context.options.precision > 0 && !objective.terms.empty())
    roundObjective(
        model, context,
        std::max(factorForDigits(greatestMagnitude(objective.terms), context.options.precision), Number(1)));
  std::optional<Number> factor = exactScale(objective, context.threads);
  if (!factor) {
    double size = std::abs(objective.constant.toDouble());
    for (const Term& term : objective.terms) size += std::abs(term.coefficient.toDouble());
    factor = std::max(factorForDigits(Number::exactly(size), objectiveDigits), Number(1));
    roundObjective(model, context, *factor);
  }
  // Weights given by hand must come out as integers too.
  factor = lcm(*factor, penaltyMode(context.options).weight.denominator());
  for (const Family& family : problem.constraints.families)
    factor = lcm(*factor, family.penalty.denominator());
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
void roundRows(Model& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const int precision = context.options.precision;
  LargeVector<Row> rows;
  for (Row& row : std::exchange(constraints.rows, {})) {
    const Terms terms = constraints.terms(row);
    const bool irrational = std::any_of(terms.begin(), terms.end(),
                                        [](const Term& term) { return term.coefficient.isApproximate(); });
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
        giveUpExactness(model, context, constraints.origin(row), std::string(roundedRowsCaveat),
                        row.lower == row.upper ? "an equality with irrational numbers may also gain solutions"
                                               : "no infeasible solution becomes feasible");
      normalize(rounded);
      constraints.assign(side, rounded);
      rows.push_back(std::move(side));
    }
  }
  constraints.rows = std::move(rows);
}

bool hasIrrationalRow(const Constraints& constraints) {
  for (const Row& row : constraints.rows)
    for (const Term& term : constraints.terms(row))
      if (term.coefficient.isApproximate()) return true;
  return false;
}

} // namespace

void scale(Model& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  scaleObjective(model, context);
  if (context.options.precision > 0 || hasIrrationalRow(constraints)) roundRows(model, context);
  tightenAll(model, context.threads);
}

} // namespace quboc
