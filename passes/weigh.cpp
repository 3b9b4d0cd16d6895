// Gives each row the smallest weight that a rule proves, and shortens the rows that the gap allows.
//
//   maximize a + b, with a + b <= 1      weight 2, by the repair rule
//
// The rules are in weights/, and check/ must accept their certificates. A larger weight or a narrower row
// only raises the energy of states that are not optimal, so what is proved for a row stays proved when it is
// shortened, or when a weight above the bound is given by hand.

#include "check/certificates/checker.h"
#include "passes/common/pairs.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/rounding.h"
#include "passes/weights/rules.h"
#include "support/stopwatch.h"
#include "support/tuning.h"

namespace quboc {
namespace {

/// With a `sign` of -1, it takes them back.
void makeCuts(Constraints& constraints, const Gap& gap, int sign) {
  for (std::size_t index = 0; index < gap.cuts.size(); ++index) {
    if (gap.cuts[index].isZero()) continue;
    if (gap.multipliers[index].sign() > 0)
      constraints.rows[index].lower += gap.cuts[index] * sign;
    else
      constraints.rows[index].upper -= gap.cuts[index] * sign;
  }
}

/// The proof if the checker accepts it, and otherwise that of the range rule.
Proof acceptedProof(Model& model, Proof proof, PassContext& context) {
  Problem& problem = model.problem;
  if (proof.gap) makeCuts(problem.constraints, *proof.gap, 1);
  const Stopwatch stopwatch;
  const std::string flaw = checkCertificates(problem, proof, model.keep, context.threads);
  context.report.checkSeconds += stopwatch.seconds();
  if (flaw.empty()) return proof;
  reportRejection(model, context, flaw);
  if (proof.gap) makeCuts(problem.constraints, *proof.gap, -1);
  proof = proveByRange(problem, context.threads);
  requireAccepted(checkCertificates(problem, proof, model.keep, context.threads), model, context);
  return proof;
}

/// One warning for each family, at the row that needs the most.
void warnOfLowWeights(Model& model, PassContext& context,
                      const std::map<std::uint32_t, std::pair<const Row*, Number>>& shortfalls) {
  const Constraints& constraints = model.problem.constraints;
  std::size_t count = 0;
  for (const auto& [family, shortfall] : shortfalls) {
    const auto& [row, proved] = shortfall;
    if (++count > tuning::warningsOfOneKind) break;
    giveUpExactness(model, context, constraints.origin(*row),
                    {Caveat::UnprovedWeights,
                     fmt::format("the weight {} of constraint {} is below the proved weight {}",
                                 (row->weight / model.scale).decimal(),
                                 quoteForMessage(constraints.name(*row)), (proved / model.scale).decimal())},
                    "a ground state may violate it; with no weight given, the proved one is used");
  }
}

/// Returns false if some weight is not above its bound, which calls for a look at each row.
bool weighPairs(Model& model, const PenaltyMode& mode, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  for (std::size_t position = 0; position < constraints.pairs.size(); ++position) {
    Row& shared = constraints.pairs[position].shared;
    const Certificate& certificate = model.proof.pairCertificates[position];
    const Number given = handWeight(model, shared, mode.weight);
    if (mode.kind == PenaltyMode::Boundary ||
        (!given.isZero() && given <= greatestPairBound(constraints, position, model.proof)))
      return false;
    if (constraints.families[shared.family].penalty.isZero()) context.markUsed(Option::Penalty);
    shared.rule = given.isZero() ? certificate.rule : Rule::Given;
    shared.weight = shared.rule == Rule::Repair ? 0
                    : given.isZero()            ? leastWeightAbove(certificate.bound)
                                                : given;
  }
  return true;
}

void warnOfIdleWeights(const Model& model, PassContext& context) {
  const Constraints& constraints = model.problem.constraints;
  warnOfIdleSettings(
      model, context, "penalty", "none of its rows is left to weigh, as each always holds or is implied",
      [&](std::uint32_t family) {
        return !constraints.families[family].penalty.isZero() && !context.report.enforced.contains(family);
      },
      [](const Row& /*row*/) { return true; });
}

} // namespace

Number handWeight(const Model& model, const Row& row, const Number& forAllRows) {
  const Number& own = model.problem.constraints.families[row.family].penalty;
  return ((own.isZero() ? forAllRows : own) * model.scale).ceil();
}

void applyProof(Model& model, Proof proof, PassContext& context) {
  model.proof = acceptedProof(model, std::move(proof), context);
  Constraints& constraints = model.problem.constraints;
  const PenaltyMode mode = penaltyMode(context.options);
  if (!weighPairs(model, mode, context)) model.unpackPairs();
  std::map<std::uint32_t, std::pair<const Row*, Number>> shortfalls;
  bool onBoundary = false;
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    Row& row = constraints.rows[index];
    const Certificate& certificate = model.proof.certificates[index];
    const Number proved = leastWeightAbove(certificate.bound);
    const bool hasOwnWeight = !constraints.families[row.family].penalty.isZero();
    row.weight = proved;
    row.rule = certificate.rule;
    if (!hasOwnWeight) context.markUsed(Option::Penalty);
    if (model.proof.gap && !model.proof.gap->cuts[index].isZero()) ++context.report.shortened[row.family];
    if (hasOwnWeight || mode.kind == PenaltyMode::Given) {
      row.weight = handWeight(model, row, mode.weight);
      row.rule = Rule::Given;
      if (row.weight < proved && proved > shortfalls[row.family].second)
        shortfalls[row.family] = {&row, proved};
    } else if (mode.kind == PenaltyMode::Boundary && proved > 1 && certificate.bound.isInteger()) {
      row.weight = proved - 1;
      row.rule = Rule::Boundary;
      onBoundary = true;
    }
  }
  warnOfLowWeights(model, context, shortfalls);
  if (onBoundary)
    giveUpExactness(model, context, {},
                    {Caveat::UnprovedWeights,
                     "weights lie on their bounds, so infeasible states can tie with the optimum"},
                    "decode the samples with --repair");
  if (model.isExact()) requireAccepted(checkWeights(model.problem, model.proof), model, context);
}

void weigh(Model& model, PassContext& context) {
  warnOfIdleWeights(model, context);
  unpackUnsimplifiedPairs(model);
  if (model.problem.constraints.rowCount() == 0) return;
  // `scale` has seen to this, unless the weight was given only after it.
  const Number missing = (penaltyMode(context.options).weight * model.scale).denominator();
  if (missing != 1) {
    model.problem.objective.multiplyBy(missing);
    model.scale *= missing;
  }
  Proof proof = proveWeights(model, context);
  for (int count = 0; count < tuning::roundingAttempts && roundToFitDoubles(model, proof, context); ++count) {
    context.analyses.forget();
    proof = proveWeights(model, context);
  }
  applyProof(model, std::move(proof), context);
  // Files that `lower` had no part in must compile to the weights that they hold, for `verify` to vouch for
  // them.
  if (model.hasRun(Stage::Lower) && penaltyMode(context.options).kind == PenaltyMode::Proved)
    balanceWeights(model.problem);
}

} // namespace quboc
