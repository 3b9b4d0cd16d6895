// Other weights for a compiled model. The reading, the presolve and the proof are not done again.

#include "driver/audit.h"
#include "driver/machines.h"
#include "ir/support/parallel.h"
#include "passes/common/pairs.h"
#include "passes/pass_manager.h"
#include "passes/penalty/weights/rules.h"
#include "quboc/quboc.h"

namespace quboc {
namespace {

/// The textbook's weights have another proof, and tuning takes the rows before they are shortened.
bool shareProof(PenaltyMode::Kind a, PenaltyMode::Kind b) {
  return a == b || std::max(a, b) == PenaltyMode::Boundary;
}

} // namespace

Result Result::reweigh(const std::string& penalty, std::optional<bool> balance) const {
  const Compilation& old = *compilation_;
  const ir::Qubo& first = old.finishedQubos("reweigh")[0];
  if (old.options.tune || Target::of(old.options).isNarrow()) {
    // The rounding and the forms were chosen for the old weights.
    Options options = old.options;
    options.penalty = penalty;
    options.balance = balance.value_or(options.balance);
    options.tune = false;
    return compileAgain(old, std::move(options));
  }
  const auto next = std::make_shared<Compilation>(
      Compilation{.options = old.options, .inputs = old.inputs, .objectiveStep = old.objectiveStep});
  Options& options = next->options;
  options.penalty = penalty;
  options.balance = balance.value_or(options.balance);
  dropDefaultPenalty(options);
  checkOptions(options);
  PassContext context{options, next->warnings, next->report, threadCount(options.threads)};
  connect(*next, context);
  const PenaltyMode mode = penaltyMode(options);
  if (old.checkpoint && shareProof(mode.kind, penaltyMode(old.options).kind)) {
    next->checkpoint = old.checkpoint;
    next->report = old.checkpoint->report;
    next->warnings = old.checkpoint->warnings;
    next->parts = Parts(old.checkpoint->weighed);
    ir::Qubo& model = next->parts.qubos()[0];
    sortPairs(model.problem, context.threads);
    makeHandWeightsWhole(model, mode);
    setWeights(model, context);
  } else if (first.component.count > 1 && old.parts.size() == 1) {
    fail(Status::BadUsage, "cannot reweigh a component, which does not hold its constraints",
         "compile the model itself");
  } else {
    next->parts = Parts((old.checkpoint ? old.checkpoint->weighed : first).fromSource());
  }
  PassManager(next->parts, context).runPipeline(Stage::Read, lastStageOf(options));
  const OptionSpec* const spec = &allOptions()[static_cast<std::size_t>(Option::Penalty)];
  reportIdleOptions(*next, std::span(&spec, options.penalty.empty() ? 0 : 1));
  audit(*next, context);
  return Result(next);
}

} // namespace quboc
