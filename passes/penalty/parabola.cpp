// Gives each inequality under `--slack none` a penalty without slack bits. The result is not exact.
//
//   g <= b      w e (e + s), with e = g - b
//
// At the bound, the parabola rises as steeply as the objective falls there: w s is the row's multiplier, and
// s the length of its coefficients. So the lowest states lie near the bound, on either side of it. A row that
// the relaxation does not press against has no multiplier, and its parabola is lowest at a good feasible
// point.
//
// The method is unbalanced penalization: Montanez-Barrera, Willsch, Maldonado-Romo and Michielsen,
// arXiv:2211.13914. Here its two factors come from the row's multiplier.

#include "ir/row_list.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"
#include "passes/penalty/weights/gap.h"

#include <cmath>

namespace quboc {
namespace {

bool needsParabola(const Constraints& constraints, const Row& row, const Options& options) {
  return row.form == Form::Open && row.upper - row.lower > 1 &&
         slackOf(constraints.families[row.family], options) == Encoding::None;
}

/// By their positions once all rows are listed. Those that a mixer will keep need no penalty at all.
std::vector<std::size_t> rowsToShape(const Problem& problem, PassContext& context) {
  const Constraints& constraints = problem.constraints;
  const RowList all(constraints);
  std::vector<std::size_t> rows;
  for (const Row& row : constraints.rows)
    if (needsParabola(constraints, row, context.options))
      rows.push_back(all.startOf(row.family) + (&row - constraints.rowsOf(row.family).data()));
  if (rows.empty() || !context.target.enforcesGroups) return rows;
  const std::vector<bool> isKept = mixerPlanOf(problem, context).keptAmong(all.size());
  std::erase_if(rows, [&](std::size_t index) { return isKept[index]; });
  return rows;
}

/// Narrows the row to the two zeros of its parabola, and returns the weight.
double shapeRow(Terms terms, Row& row, double multiplier, const std::optional<Number>& atPoint,
                double typicalGain) {
  const auto [low, high] = termwiseRange(terms);
  const bool isTwoSided = row.lower > low && row.upper < high;
  const bool atUpper = multiplier != 0 && isTwoSided ? multiplier > 0 : row.upper < high;
  const double size = rootMeanSquare(terms), length = size * std::sqrt(terms.size());
  const Number width = row.upper - row.lower;
  Number span = Number::exactly(length).round();
  if (multiplier == 0)
    span = isTwoSided || !atPoint
               ? width
               : std::max(span, 2 * (atUpper ? row.upper - *atPoint : *atPoint - row.lower));
  span = std::min(span, width);
  if (atUpper)
    row.lower = row.upper - span;
  else
    row.upper = row.lower + span;
  return (multiplier != 0 ? std::abs(multiplier) : typicalGain / size) / span.toDouble();
}

} // namespace

bool asksForParabolas(const Problem& problem, PassContext& context) {
  const auto isCandidate = [&](const Row& row) {
    return needsParabola(problem.constraints, row, context.options);
  };
  return std::ranges::any_of(problem.constraints.rows, isCandidate) && !rowsToShape(problem, context).empty();
}

bool makeParabolas(ir::Qubo& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const std::vector<std::size_t> rows = rowsToShape(model.problem, context);
  if (rows.empty()) return false;
  model.listRows();
  const std::optional<Gap> gap = model.proof.gap ? model.proof.gap : findGap(model.problem);
  std::vector<Number> point(model.problem.variables.size());
  for (const Var var : gap ? gap->point : std::vector<Var>()) point[var] = 1;
  const double typicalGain = std::max(rootMeanSquare(model.problem.objective.expanded().terms), 1.0);
  std::vector<std::pair<std::size_t, double>> weights;
  double least = HUGE_VAL;
  for (const std::size_t index : rows) {
    Row& row = constraints.rows[index];
    if (constraints.families[row.family].slack == Encoding::Default) context.markUsed(Option::Slack);
    const Terms terms = constraints.terms(row);
    const double multiplier = gap ? gap->multipliers[index].toDouble() : 0;
    // Rounding leaves traces where the multiplier should be zero.
    const bool isPressed = std::abs(multiplier) * rootMeanSquare(terms) > typicalGain / 100;
    const double weight = shapeRow(terms, row, isPressed ? multiplier : 0,
                                   gap ? std::optional(evaluate(terms, point)) : std::nullopt, typicalGain);
    row.form = Form::Parabola;
    if (row.rule == Rule::Given) continue;
    weights.emplace_back(index, weight);
    least = std::min(least, weight);
  }
  const Number unit = unitForWeight(least);
  model.refineUnit(unit);
  for (const auto& [index, weight] : weights) {
    constraints.rows[index].weight = std::max((Number::exactly(weight) * unit).round(), Number(1));
    constraints.rows[index].rule = Rule::Estimated;
  }
  giveUpExactness(
      model, context, {},
      {Caveat::UnprovedWeights,
       "inequalities have no slack, so their penalties shift the energies of feasible states too"},
      "judge the samples with decode, and mend the infeasible ones with --repair");
  return true;
}

} // namespace quboc
