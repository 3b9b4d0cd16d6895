// Sets weights that suit an annealer, far below the proved ones. The result is not exact.
//
//   g <= b      multiplier (g + slack - b) + weight (g + slack - b)^2
//
// The first term is zero wherever the row holds. It cancels the objective's pull against the row, so that a
// small weight can hold it. `--tune` has searched before the pipeline, since it chooses encodings too, and
// this applies what it found. `--penalty tuned` searches here, among the settings under which every feasible
// point keeps its objective as its energy. The search is in tuning/.
//
// The penalty is an augmented Lagrangian: Hestenes, "Multiplier and gradient methods", 1969. Here the
// multipliers are learnt from samples while compiling.

#include "passes/penalty/tuning/search.h"

namespace quboc {
namespace {

/// Of `--penalty tuned`: for the whole search, and for each side of the last comparison.
constexpr double weightSearchReads = 3000;
constexpr std::size_t comparedReads = 96;

/// Null if the model's own weights do as well.
std::shared_ptr<const Tuning> searchWeights(const ir::Qubo& model, const PassContext& context) {
  Judge judge(*model.source, context.threads);
  TuningSearch search(model, context, judge, Aim::TypicalSample);
  const SampleTally proved = judge.judge(search.space.finish(model).qubos()[0], comparedReads);
  const double effort = affordableEffort(judge, weightSearchReads);
  search.explore(effort / weightSearchReads);
  search.refine(effort);
  if (search.leaders.empty()) return nullptr;
  Candidate& best = search.leaders[0];
  best.tally = {};
  search.space.sample(best, comparedReads);
  return advantage(best.tally, proved, Aim::TypicalSample) > 0.1 ? best.tuning : nullptr;
}

} // namespace

bool tune(ir::Qubo& model, PassContext& context) {
  model.listRows();
  std::shared_ptr<const Tuning> tuning = context.tuning;
  if (!tuning && !model.problem.constraints.rows.empty() && !model.problem.objective.isConstant())
    tuning = searchWeights(model, context);
  if (tuning) applyTuning(model, *tuning, context);
  return tuning != nullptr;
}

} // namespace quboc
