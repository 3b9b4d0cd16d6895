// Gives each row the smallest weight that a rule proves, and shortens the rows that the gap allows.
//
//   maximize a + b, with a + b <= 1      weight 2, by the repair rule
//
// The rules are in weights/, and ir/check/ must accept their certificates. A larger weight or a narrower row
// only raises the energy of states that are not optimal, so what is proved for a row stays proved when it is
// shortened, or when a weight above the bound is given by hand.
//
// These are exact penalties. Quintero and Zuluaga, "QUBO formulations of combinatorial optimization problems
// for quantum computing devices", 2023, give weights for particular problems. Here the rules find such
// arguments in any model.

#include "ir/check/checker.h"
#include "ir/support/stopwatch.h"
#include "passes/common/pairs.h"
#include "passes/common/penalty_mode.h"
#include "passes/penalty/pair_weights.h"
#include "passes/penalty/rounding.h"
#include "passes/penalty/weights/gap.h"
#include "passes/penalty/weights/rules.h"

namespace quboc {
namespace {

/// One for each thing that can be rounded: the objective, the rows, and the objective again.
constexpr int roundingAttempts = 3;

/// The proof if the checker accepts it, and otherwise that of the range rule.
Proof acceptedProof(ir::Qubo& model, Proof proof, PassContext& context) {
  Problem& problem = model.problem;
  if (problem.constraints.rowCount() == 0) return proof;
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

void warnOfIdleWeights(const ir::Qubo& model, PassContext& context) {
  const Constraints& constraints = model.problem.constraints;
  warnOfIdleSettings(
      model, context, "penalty", "none of its rows is left to weigh, as each always holds or is implied",
      [&](std::uint32_t family) {
        return !constraints.families[family].penalty.isZero() && !context.report.enforced.contains(family);
      },
      [](const Row& /*row*/) { return true; });
}

void warnOfIdleNames(const ir::Qubo& model, const PenaltyMode& mode, PassContext& context) {
  const Constraints& constraints = model.problem.constraints;
  checkFamilyNames(mode, constraints);
  for (const auto& entry : mode.byFamily) {
    const auto isNamed = [&](const Row& row) {
      return namesFamily(entry.first, constraints.families[row.family]);
    };
    if (constraints.anyRow(isNamed)) continue;
    context.markUsed(Option::Penalty);
    context.warnings.push_back(Diagnostic::warning(
        {}, fmt::format("--penalty has no effect on {}: none of its rows is left to weigh",
                        quoteForMessage(entry.first))));
  }
}

} // namespace

bool followsOption(const Family& family, const PenaltyMode& mode) {
  return family.penalty.isZero() || mode.settingOf(family).weight != family.penalty;
}

Number handWeight(const ir::Qubo& model, const Row& row, const PenaltyMode& mode) {
  return (mode.settingOf(model.problem.constraints.families[row.family]).weight * model.scale).ceil();
}

void warnOfLowWeights(ir::Qubo& model, PassContext& context) {
  const Constraints& constraints = model.problem.constraints;
  // One warning for each family, at the row that needs the most.
  std::map<std::uint32_t, std::pair<const Row*, Number>> shortfalls;
  for (std::size_t index = 0; index < std::min(constraints.rows.size(), model.proof.certificates.size());
       ++index) {
    const Row& row = constraints.rows[index];
    if (row.rule != Rule::Given || row.form == Form::Parabola) continue;
    if (const Number proved = leastWeightAbove(model.proof.certificates[index].bound);
        row.weight < proved && proved > shortfalls[row.family].second)
      shortfalls[row.family] = {&row, proved};
  }
  std::size_t count = 0;
  for (const auto& [family, shortfall] : shortfalls) {
    const auto& [row, proved] = shortfall;
    if (++count > warningsOfOneKind) break;
    giveUpExactness(model, context, constraints.origin(*row),
                    {Caveat::UnprovedWeights,
                     fmt::format("the weight {} of constraint {} is below the proved weight {}",
                                 (row->weight / model.scale).decimal(),
                                 quoteForMessage(constraints.name(*row)), (proved / model.scale).decimal())},
                    "a ground state may violate it; with no weight given, the proved one is used");
  }
}

void setWeights(ir::Qubo& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const PenaltyMode mode = penaltyMode(context.options);
  warnOfIdleNames(model, mode, context);
  if (!weighPairs(model, mode, context)) model.listRows();
  bool onBoundary = false;
  for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
    Row& row = constraints.rows[index];
    const Certificate& certificate = model.proof.certificates[index];
    row.weight = leastWeightAbove(certificate.bound);
    row.rule = certificate.rule;
    if (followsOption(constraints.families[row.family], mode)) context.markUsed(Option::Penalty);
    if (Number given = handWeight(model, row, mode); !given.isZero()) {
      row.weight = std::move(given);
      row.rule = Rule::Given;
    } else if (mode.kind == PenaltyMode::Boundary && row.weight > 1 && certificate.bound.isInteger()) {
      row.weight -= 1;
      row.rule = Rule::Boundary;
      onBoundary = true;
    }
  }
  warnOfLowWeights(model, context);
  if (onBoundary)
    giveUpExactness(model, context, {},
                    {Caveat::UnprovedWeights,
                     "weights lie on their bounds, so infeasible states can tie with the optimum"},
                    "decode the samples with --repair");
  if (model.isExact()) requireAccepted(checkWeights(model.problem, model.proof), model, context);
}

void applyProof(ir::Qubo& model, Proof proof, PassContext& context) {
  model.proof = acceptedProof(model, std::move(proof), context);
  if (const std::optional<Gap>& gap = model.proof.gap)
    for (std::size_t index = 0; index < gap->cuts.size(); ++index)
      if (!gap->cuts[index].isZero())
        ++context.report.shortened[model.problem.constraints.rows[index].family];
  model.incumbent.reset();
  if (context.onWeighed) context.onWeighed(model);
  setWeights(model, context);
}

void makeHandWeightsWhole(ir::Qubo& model, const PenaltyMode& mode) {
  // A finer unit would undo the fit, so there they are rounded up.
  if (model.hasRun(Stage::Coarsen) && model.hasCaveat(Caveat::RoundedObjective)) return;
  Number missing = 1;
  for (const Family& family : model.problem.constraints.families)
    missing = lcm(missing, (mode.settingOf(family).weight * model.scale).denominator());
  model.refineUnit(missing);
}

bool weigh(ir::Qubo& model, PassContext& context) {
  warnOfIdleWeights(model, context);
  listUnsimplifiedPairs(model.problem.constraints);
  if (model.problem.constraints.rowCount() == 0) {
    const bool hadIncumbent = model.incumbent.has_value();
    applyProof(model, {}, context);
    return hadIncumbent;
  }
  // Tuning replaces the weights, so the cheapest proof will do.
  if (context.tuning) {
    applyProof(model, proveByRange(model.problem, context.threads), context);
    return true;
  }
  // `scale` has seen to this, unless the weight was given only after it.
  makeHandWeightsWhole(model, penaltyMode(context.options));
  Proof proof = proveWeights(model, context);
  for (int count = 0;
       count < roundingAttempts && !model.hasRun(Stage::Coarsen) && roundToFitDoubles(model, proof, context);
       ++count) {
    context.analyses.forget();
    proof = proveWeights(model, context);
  }
  applyProof(model, std::move(proof), context);
  return true;
}

} // namespace quboc
