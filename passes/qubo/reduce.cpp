// Removes variables from the QUBO whose value, or whose relation to another, is known at the optimum.
//
//   3 a - a b - 2 b      a = 0, since turning it on costs at least 2; then b = 1, and nothing is left
//
// The strict forms hold in every optimum, and the others in at least one. Each reduction only edits the
// decode map. The methods are in reduce/.
//
// The rules are those of Glover, Lewis and Kochenberger, "Logical and inequality implications for reducing
// the size and difficulty of quadratic unconstrained binary optimization problems", 2018. For roof duality,
// see Boros and Hammer, "Pseudo-Boolean optimization", 2002.

#include "passes/common/pass.h"
#include "passes/qubo/reduce/flows.h"
#include "passes/qubo/reduce/precheck.h"

namespace quboc {
namespace {

/// Penalty QUBOs seldom reduce, so a larger one gets a maximum flow only if the rules have found something.
constexpr std::size_t largePenaltyQubo = 20'000;
/// The terms that all the maximum flows of roof duality may take together, which is about a second.
constexpr std::size_t flowBudget = 600'000;

/// Under such weights the ground states may be infeasible, and reducing to them would lose the feasible
/// samples.
bool hasUnprovedWeights(const ir::Qubo& model) {
  // Tuning may leave no penalty, and merging variables would undo its fit to the target's numbers.
  return !model.isExact() && (model.penalties.anyRow([](const Row& row) { return !isProof(row.rule); }) ||
                              (model.hasRun(Stage::Tune) && model.hasCaveat(Caveat::UnprovedWeights)));
}

bool removeVariables(const Aliases& aliases, ir::Qubo& model, const PassContext& context) {
  const std::array<std::size_t, 3> removed = aliases.applyTo(model, context);
  for (std::size_t role = 0; role < removed.size(); ++role) model.removed[role] += removed[role];
  return aliases.eliminated() > 0;
}

} // namespace

bool reduce(ir::Qubo& model, PassContext& context) {
  const Energy& energy = model.problem.objective;
  const std::size_t size = model.problem.variables.size();
  if (model.keep == Keep::Feasible || size == 0 || !energy.higher().empty() || hasUnprovedWeights(model) ||
      !model.mixer.empty())
    return false;
  context.markUsed(Option::RulesOnly);
  const bool strict = model.keep == Keep::Optima;
  const ReductionPrecheck precheck = precheckReductions(energy, size, strict, context.threads);
  const std::size_t terms = energy.termCount();
  // Where the complement of an optimum is another, roof duality can fix nothing.
  const bool flowsMayPay =
      terms <= flowBudget && !(precheck.symmetric && strict && terms > largePenaltyQubo / 10);
  // The formula of an auxiliary is a penalty too.
  const bool isLargePenalty =
      (model.hasPenalties() || model.problem.variables.back().role == Role::Auxiliary) &&
      terms > largePenaltyQubo;
  const bool breaksSymmetry = precheck.symmetric && !strict;
  if (!precheck.fits) return false;
  RuleCounts& counts = context.report.reductions;
  if (!precheck.rulesMayApply && !breaksSymmetry &&
      (!flowsMayPay || (isLargePenalty && precheck.loners.empty()))) {
    Aliases aliases(precheck.loners.empty() ? 0 : size);
    for (const auto [var, isOff] : precheck.loners) {
      aliases.link(var, aliases.zero(), !isOff);
      ++counts[isOff ? "rule 2.0" : "rule 1.0"];
    }
    return removeVariables(aliases, model, context);
  }

  QuboGraph graph(energy.expanded(context.threads), size);
  if (breaksSymmetry && graph.fix(0, false)) ++counts["symmetry"];
  applyDominanceRules(graph, strict, counts);
  if (flowsMayPay && !context.options.rulesOnly && (!isLargePenalty || graph.aliases().eliminated() > 0)) {
    Prober prober;
    for (std::size_t budget = flowBudget; budget >= graph.termCount() + 1000;) {
      budget -= graph.termCount() + 1000;
      applyRoofDuality(graph, strict, counts);
      // Roof duality finds nothing new until something else has changed the QUBO.
      const std::size_t settled = graph.aliases().eliminated();
      applyDominanceRules(graph, strict, counts);
      if (graph.aliases().eliminated() > settled) continue;
      if (!prober.probe(graph, counts)) break;
      applyDominanceRules(graph, strict, counts);
    }
  }
  return removeVariables(graph.aliases(), model, context);
}

} // namespace quboc
