// Gives each row the best of the rules, with its certificate.

#include "ir/codes.h"
#include "passes/common/penalty_mode.h"
#include "passes/weights/rules.h"

namespace quboc {
namespace {

bool gapMayHelp(const Problem& problem, const Proof& proof, const std::vector<Assignment>& grids) {
  std::vector<bool> inGrid(problem.constraints.rows.size());
  for (const Assignment& grid : grids)
    for (const std::uint32_t row : grid.lines) inGrid[row] = true;
  const bool large = problem.objective.termCount() + problem.constraints.termCount() > tuning::gapSearchTerms;
  for (std::size_t index = 0; index < inGrid.size(); ++index) {
    const Row& row = problem.constraints.rows[index];
    const Certificate& certificate = proof.certificates[index];
    const bool hasLocalRule = inGrid[index] || certificate.rule == Rule::Repair;
    if (!hasLocalRule || (!large && (certificate.bound > 1 || row.upper - row.lower > 1))) return true;
  }
  for (std::size_t position = 0; position < proof.pairCertificates.size(); ++position)
    if (proof.pairCertificates[position].rule != Rule::Repair ||
        (!large && greatestPairBound(problem.constraints, position, proof) > 1))
      return true;
  return false;
}

void applyGapRule(const Gap& gap, Proof& proof) {
  const Number plain = gap.upper - gap.plainLower, width = gap.upper - gap.lower;
  for (std::size_t row = 0; row < gap.multipliers.size(); ++row)
    offerBound(proof.certificates[row],
               std::min(plain, gap.multipliers[row].isZero() ? width : width + gap.multipliers[row].abs()),
               Rule::Gap);
}

/// The rule needs all lines of a grid, so it is taken for all of them or for none.
void applyAssignmentRule(const Assignment& grid, std::uint32_t number, Proof& proof) {
  if (std::ranges::none_of(grid.lines,
                           [&](std::uint32_t row) { return proof.certificates[row].bound >= grid.bound; }))
    return;
  for (std::size_t line = 0; line < grid.lines.size(); ++line) {
    proof.certificates[grid.lines[line]] = {.bound = grid.bound,
                                            .rule = Rule::Assignment,
                                            .isColumn = 2 * line < grid.lines.size(),
                                            .grid = number,
                                            .begin = static_cast<std::uint32_t>(proof.literals.size()),
                                            .size = static_cast<std::uint32_t>(grid.cells[line].size())};
    proof.literals.append(grid.cells[line]);
  }
}

/// At an optimum, a row is within (U - L) / |multiplier| of its bound.
void chooseCuts(const Constraints& constraints, Gap& gap, Encoding usualSlack) {
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    const Row& row = constraints.rows[index];
    const Number& multiplier = gap.multipliers[index];
    if (multiplier.isZero() || row.upper - row.lower < 2) continue;
    const Number width = row.upper - row.lower,
                 needed = std::max(((gap.upper - gap.lower) / multiplier.abs()).floor(), Number(1));
    const Encoding own = constraints.families[row.family].slack,
                   encoding = own != Encoding::Default ? own : usualSlack;
    if (needed < width &&
        (!isLogarithmic(encoding) || doublingWeights(1, needed).size() != doublingWeights(1, width).size()))
      gap.cuts[index] = width - needed;
  }
}

} // namespace

Number greatestPairBound(const Constraints& constraints, std::size_t position, const Proof& proof) {
  Number greatest = proof.pairCertificates[position].bound;
  if (const PairRows& family = constraints.pairs[position];
      proof.pairCertificates[position].rule == Rule::Repair)
    for (const PairRows::Ends& ends : family.ends)
      greatest = std::max(greatest, proof.pairBound(family, ends[0], ends[1]));
  return greatest;
}

Proof proveByRange(const Problem& problem, int threads) {
  const auto [low, high] = problem.objective.termwiseRange(threads);
  const Certificate range{high - low, problem.objective.isConstant() ? Rule::Constant : Rule::Range};
  return {.certificates = LargeVector<Certificate>(problem.constraints.rows.size(), range),
          .pairCertificates = std::vector<Certificate>(problem.constraints.pairs.size(), range)};
}

Proof proveWeights(Model& model, PassContext& context) {
  const Problem& problem = model.problem;
  const PenaltyMode::Kind mode = penaltyMode(context.options).kind;
  Proof proof = proveByRange(problem, context.threads);
  if (mode == PenaltyMode::Textbook || problem.objective.isConstant() || proof.isEmpty()) return proof;
  const Number range = (proof.certificates.empty() ? proof.pairCertificates[0] : proof.certificates[0]).bound;
  applyRepairRule(model, proof, context);
  const std::vector<Assignment> grids = findAssignments(model, context);
  const bool seeksGap = gapMayHelp(problem, proof, grids);
  if (seeksGap && !problem.constraints.pairs.empty()) {
    // Each row gets a multiplier of its own.
    model.unpackPairs();
    context.analyses.forget();
    return proveWeights(model, context);
  }
  if (seeksGap) proof.gap = findGap(problem);
  if (proof.gap) {
    applyGapRule(*proof.gap, proof);
    if (model.keep != Keep::Feasible && mode != PenaltyMode::Tuned)
      chooseCuts(problem.constraints, *proof.gap, context.options.slack);
  }
  for (std::uint32_t grid = 0; grid < grids.size(); ++grid) applyAssignmentRule(grids[grid], grid + 1, proof);
  for (std::size_t row = 0; row < proof.certificates.size(); ++row) {
    if (!problem.constraints.families[problem.constraints.rows[row].family].guardsObjective) continue;
    // A line stays in its grid, whose other lines rest on it.
    Certificate& certificate = proof.certificates[row];
    certificate.bound = range;
    certificate.rule = Rule::Range;
    if (certificate.grid == 0) certificate.size = 0;
  }
  return proof;
}

} // namespace quboc
