// Gives each row the smallest weight that a rule proves, and shortens the rows that the gap allows.
//
//   maximize a + b, with a + b <= 1      weight 2, by the repair rule
//
// The rules are in weights/. A larger weight or a narrower row only raises the energy of states that are not
// optimal, so what is proved for a row stays proved when it is shortened, or when a weight above the bound is
// given by hand.

#include "passes/codes.h"
#include "passes/pass.h"
#include "passes/penalty_mode.h"
#include "passes/weights/rules.h"

namespace quboc {
namespace {

bool gapMayHelp(const Problem& problem, const WeightBounds& bounds, const std::vector<Assignment>& grids) {
  std::vector<bool> inGrid(problem.constraints.rows.size());
  for (const Assignment& grid : grids)
    for (const std::uint32_t row : grid.rows) inGrid[row] = true;
  const bool large = problem.objective.terms.size() + problem.constraints.termCount() > largeProblem;
  for (std::size_t index = 0; index < inGrid.size(); ++index) {
    const Row& row = problem.constraints.rows[index];
    const bool hasLocalRule = inGrid[index] || bounds.rule(index) == Rule::Repair;
    if (!hasLocalRule || (!large && (bounds.bound(index) > 1 || row.upper - row.lower > 1))) return true;
  }
  return false;
}

void applyGapRule(const Gap& gap, WeightBounds& bounds) {
  const Number plain = gap.upper - gap.plainLower, width = gap.upper - gap.lower;
  for (std::size_t row = 0; row < gap.multipliers.size(); ++row)
    bounds.offer(row,
                 gap.multipliers[row].isZero() ? std::min(plain, width)
                                               : std::min(plain, width + gap.multipliers[row].abs()),
                 Rule::Gap);
}

/// The rule needs all rows of a grid, so it is taken for all of them or for none.
void applyAssignmentRule(const Assignment& grid, WeightBounds& bounds) {
  if (std::any_of(grid.rows.begin(), grid.rows.end(),
                  [&](std::uint32_t row) { return bounds.bound(row) >= grid.bound; }))
    for (const std::uint32_t row : grid.rows) bounds.set(row, grid.bound, Rule::Assignment);
}

/// At an optimum, a row is within (U - L) / |multiplier| of its bound.
void shortenRows(Constraints& constraints, const Gap& gap, PassContext& context) {
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    Row& row = constraints.rows[index];
    const Number& multiplier = gap.multipliers[index];
    if (multiplier.isZero() || row.upper - row.lower < 2) continue;
    const Number width = row.upper - row.lower,
                 needed = std::max(((gap.upper - gap.lower) / multiplier.abs()).floor(), Number(1));
    const Encoding own = constraints.families[row.family].slack,
                   encoding = own != Encoding::Default ? own : context.options.slack;
    const bool isLogarithmic = encoding == Encoding::Default || encoding == Encoding::Binary;
    if (needed >= width ||
        (isLogarithmic && doublingWeights(1, needed).size() == doublingWeights(1, width).size()))
      continue;
    if (multiplier.sign() > 0)
      row.lower = row.upper - needed;
    else
      row.upper = row.lower + needed;
    ++context.report.shortened[row.family];
  }
}

WeightBounds proveBounds(Model& model, PassContext& context, bool rangeOnly) {
  Problem& problem = model.problem;
  const auto [low, high] = termwiseRange(problem.objective.terms, context.threads);
  WeightBounds bounds(problem.constraints.rows.size(), high - low,
                      problem.objective.terms.empty() ? Rule::Constant : Rule::Range);
  if (rangeOnly || problem.objective.terms.empty()) return bounds;
  applyRepairRule(problem, bounds, context.threads);
  const std::vector<Assignment> grids = findAssignments(problem, context.threads);
  const std::optional<Gap> gap = gapMayHelp(problem, bounds, grids) ? findGap(problem) : std::nullopt;
  if (gap) {
    applyGapRule(*gap, bounds);
    context.report.gap = {model.objectiveAt(gap->upper),
                          model.objectiveAt(std::max(gap->lower, gap->plainLower))};
    if (model.keep != Keep::Feasible && penaltyMode(context.options).kind != PenaltyMode::Tuned)
      shortenRows(problem.constraints, *gap, context);
  }
  for (const Assignment& grid : grids) applyAssignmentRule(grid, bounds);
  for (std::size_t row = 0; row < problem.constraints.rows.size(); ++row)
    if (problem.constraints.families[problem.constraints.rows[row].family].guardsObjective)
      bounds.set(row, high - low, Rule::Range);
  return bounds;
}

/// One warning for each family, at the row that needs the most.
void warnOfLowWeights(Model& model, PassContext& context,
                      const std::map<std::uint32_t, std::pair<const Row*, Number>>& shortfalls) {
  const Constraints& constraints = model.problem.constraints;
  constexpr std::size_t mostWarnings = 10;
  std::size_t count = 0;
  for (const auto& [family, shortfall] : shortfalls) {
    const auto& [row, proved] = shortfall;
    if (++count > mostWarnings) break;
    giveUpExactness(model, context, constraints.origin(*row),
                    fmt::format("the weight {} of constraint {} is below the proved weight {}",
                                (row->weight / model.scale).decimal(), shown(constraints.name(*row)),
                                (proved / model.scale).decimal()),
                    "a ground state may violate it; with no weight given, the proved one is used");
  }
}

} // namespace

void weigh(Model& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  if (constraints.rows.empty()) return;
  const PenaltyMode mode = penaltyMode(context.options);
  const WeightBounds bounds = proveBounds(model, context, mode.kind == PenaltyMode::Textbook);
  std::map<std::uint32_t, std::pair<const Row*, Number>> shortfalls;
  bool onBoundary = false;
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    Row& row = constraints.rows[index];
    const Family& family = constraints.families[row.family];
    const Number proved = bounds.bound(index).floor() + 1;
    row.weight = proved;
    row.rule = bounds.rule(index);
    if (!family.penalty.isZero() || mode.kind == PenaltyMode::Given) {
      row.weight = ((family.penalty.isZero() ? mode.weight : family.penalty) * model.scale).ceil();
      row.rule = Rule::Given;
      if (row.weight < proved && proved > shortfalls[row.family].second)
        shortfalls[row.family] = {&row, proved};
    } else if (mode.kind == PenaltyMode::Boundary && proved > 1 && bounds.bound(index).isInteger()) {
      row.weight = proved - 1;
      row.rule = Rule::Boundary;
      onBoundary = true;
    }
  }
  warnOfLowWeights(model, context, shortfalls);
  if (onBoundary)
    giveUpExactness(model, context, {},
                    "weights lie on their bounds, so infeasible states can tie with the optimum",
                    "decode the samples with --repair");
}

} // namespace quboc
