// Gives each row the best of the rules, with its certificate.

#include "ir/codes.h"
#include "ir/support/parallel.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/rows.h"
#include "passes/penalty/pair_weights.h"
#include "passes/penalty/weights/gap.h"
#include "passes/penalty/weights/rules.h"

namespace quboc {
namespace {

bool gapMayHelp(const Problem& problem, const Proof& proof, const std::vector<Assignment>& grids) {
  std::vector<bool> inGrid(problem.constraints.rows.size());
  for (const Assignment& assignment : grids) {
    if (assignment.grid->hasSideRows) return true;
    for (const std::uint32_t row : assignment.grid->lines) inGrid[row] = true;
  }
  const bool large = problem.objective.termCount() + problem.constraints.termCount() > gapSearchTerms;
  for (std::size_t index = 0; index < inGrid.size(); ++index) {
    const Row& row = problem.constraints.rows[index];
    const Certificate& certificate = proof.certificates[index];
    const bool hasLocalRule = inGrid[index] || certificate.rule == Rule::Repair;
    if (!hasLocalRule || (!large && (certificate.bound > 1 || row.upper - row.lower > 1))) return true;
  }
  return pairsNeedGap(problem.constraints, proof, large);
}

void applyGapRule(const Gap& gap, Proof& proof) {
  const Number plain = gap.upper - gap.plainLower, width = gap.upper - gap.lower;
  for (std::size_t row = 0; row < gap.multipliers.size(); ++row)
    offerBound(proof.certificates[row],
               std::min(plain, gap.multipliers[row].isZero() ? width : width + gap.multipliers[row].abs()),
               Rule::Gap);
}

/// The rule needs all lines of a grid, so it is taken for all of them or for none.
bool improvesOn(const Assignment& assignment, const Proof& proof) {
  bool rises = false, falls = false, ties = false;
  for (std::size_t line = 0; line < assignment.bounds.size(); ++line) {
    const Number &old = proof.certificates[assignment.grid->lines[line]].bound,
                 &bound = assignment.bounds[line];
    rises = rises || bound.floor() > old.floor();
    falls = falls || bound.floor() < old.floor();
    ties = ties || bound <= old;
  }
  return assignment.grid->isSquare && !assignment.grid->hasHoles && !assignment.grid->hasSideRows
             ? ties
             : falls && !rises;
}

void applyAssignmentRule(const Assignment& assignment, std::uint32_t number, Proof& proof) {
  const Grid& grid = *assignment.grid;
  for (std::size_t line = 0; line < grid.lines.size(); ++line) {
    proof.certificates[grid.lines[line]] = {.bound = assignment.bounds[line],
                                            .rule = Rule::Assignment,
                                            .isColumn = line >= grid.rowCount,
                                            .grid = number,
                                            .begin = static_cast<std::uint32_t>(proof.literals.size()),
                                            .size =
                                                static_cast<std::uint32_t>(assignment.cells[line].size())};
    proof.literals.append(assignment.cells[line]);
  }
}

/// Mending a grid may break its side rows, but it leads to a point where f is at least some L. So the lines
/// need U - L more, shared between two in a square grid, where none fails alone, and any other row U - L.
void applyGridRules(const ir::Qubo& model, std::vector<Assignment> grids, Proof& proof,
                    PassContext& context) {
  const auto hasSideRows = [](const Assignment& assignment) { return assignment.grid->hasSideRows; };
  std::erase_if(grids, [&](const Assignment& assignment) {
    return hasSideRows(assignment) ? !proof.gap : !improvesOn(assignment, proof);
  });
  while (std::ranges::any_of(grids, hasSideRows)) {
    const Number lower = boundOverGrids(model.problem, context.analyses.grids(model), grids),
                 width = proof.gap->upper - lower;
    std::vector<Assignment> raised = grids;
    for (Assignment& assignment : raised)
      for (Number& bound : assignment.bounds)
        if (hasSideRows(assignment)) bound += assignment.grid->isSquare ? width / 2 : width;
    // The bound rests on all of them, so it is found again without those that do not pay.
    if (std::erase_if(grids, [&](const Assignment& assignment) {
          return !improvesOn(raised[&assignment - grids.data()], proof);
        }) > 0)
      continue;
    grids = std::move(raised);
    proof.gap->gridLower = lower;
    for (Certificate& certificate : proof.certificates) offerBound(certificate, width, Rule::Gap);
    break;
  }
  for (std::uint32_t grid = 0; grid < grids.size(); ++grid) applyAssignmentRule(grids[grid], grid + 1, proof);
}

/// How much wider than the optima need a row is left. Samples scatter by about one coefficient around its
/// window. A lone row is soon mended, but several must all hold at once.
Number marginOf(Terms terms) {
  std::vector<Number> sizes;
  for (const Term& term : terms) sizes.push_back(term.coefficient.abs());
  std::sort(sizes.begin(), sizes.end());
  return sizes[sizes.size() / 2];
}

/// At an optimum, a row is within (U - L) / |multiplier| of its bound. It is cut where that saves a slack
/// bit.
void chooseCuts(const Constraints& constraints, Gap& gap, const PassContext& context) {
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    const Row& row = constraints.rows[index];
    if (gap.multipliers[index].isZero() || row.upper - row.lower < 2) continue;
    const Encoding encoding = slackOf(constraints.families[row.family], context.options);
    const Number width = row.upper - row.lower, least = std::max(roomAtOptima(gap, index), Number(1));
    const Number shorter =
        isLogarithmic(encoding) ? Number(2).pow(std::ssize(doublingWeights(1, width)) - 1) - 1 : width - 1;
    if (least > shorter || encoding == Encoding::None) continue;
    const bool takesMargin = context.cutsWithMargin && constraints.rows.size() > 1;
    const Number needed = takesMargin ? std::min(least + marginOf(constraints.terms(row)), shorter) : least;
    gap.cuts[index] = width - needed;
  }
}

} // namespace

Proof proveByRange(const Problem& problem, int threads) {
  const auto [low, high] = problem.objective.termwiseRange(threads);
  const Certificate range{high - low, problem.objective.isConstant() ? Rule::Constant : Rule::Range};
  Proof proof{.certificates = LargeVector<Certificate>(problem.constraints.rows.size(), range)};
  certifyPairs(problem.constraints, range, proof);
  return proof;
}

Proof proveWeights(ir::Qubo& model, PassContext& context) {
  const Problem& problem = model.problem;
  const PenaltyMode::Kind mode = penaltyMode(context.options).kind;
  Proof proof = proveByRange(problem, context.threads);
  if (mode == PenaltyMode::Textbook || problem.objective.isConstant() || proof.isEmpty()) return proof;
  const Number range = proof.certificates.empty() ? 0 : proof.certificates[0].bound;
  // The repair rule asks for no analysis that the grids need.
  parallelPair(
      threadsForWork(problem.constraints.rows.size(), context.threads),
      [&] { applyRepairRule(model, proof, context); }, [&] { context.analyses.grids(model); });
  const std::vector<Assignment> grids = findAssignments(model, context);
  const bool seeksGap = gapMayHelp(problem, proof, grids);
  if (seeksGap && !problem.constraints.isListed()) {
    // Each row gets a multiplier of its own.
    model.listRows();
    context.analyses.forget();
    return proveWeights(model, context);
  }
  // Side rows make the weights of a whole grid rest on the feasible point.
  const bool restsOnPoint =
      std::ranges::any_of(grids, [](const Assignment& each) { return each.grid->hasSideRows; });
  if (seeksGap)
    proof.gap = findGap(problem, model.incumbent, restsOnPoint ? keenSearchEffort : 1, context.threads);
  if (proof.gap) {
    applyGapRule(*proof.gap, proof);
    if (model.keep != Keep::Feasible && mode != PenaltyMode::Tuned && !context.target.holdsConstraints())
      chooseCuts(problem.constraints, *proof.gap, context);
  }
  applyGridRules(model, grids, proof, context);
  for (std::size_t row = 0; row < proof.certificates.size(); ++row) {
    if (!problem.constraints.families[problem.constraints.rows[row].family].guardsObjective) continue;
    // A line stays in its grid, whose other lines rest on it.
    Certificate& certificate = proof.certificates[row];
    certificate.bound = certificate.grid == 0 ? range : std::max(range, certificate.bound);
    certificate.rule = Rule::Range;
    if (certificate.grid == 0) certificate.size = 0;
  }
  applyMoveRule(model, proof, context);
  return proof;
}

} // namespace quboc
