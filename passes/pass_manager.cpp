#include "passes/pass_manager.h"

#include "ir/support/diff.h"
#include "ir/support/interrupt.h"
#include "ir/support/stopwatch.h"
#include "ir/text/text.h"
#include "ir/verifier.h"
#include "passes/common/penalty_mode.h"
#include "passes/model/lower/value_bits.h"

namespace quboc {
namespace {

bool optimizes(const PassContext& context) { return context.options.optimize; }
bool presolves(const PassContext& context) { return context.options.optimize && context.options.presolve; }
bool balances(const PassContext& context) {
  return !context.tuning && (penaltyMode(context.options).hasMultiples() || balancesWeights(context.options));
}
bool tunes(const PassContext& context) {
  return context.tuning || (penaltyMode(context.options).kind == PenaltyMode::Tuned &&
                            !context.options.tune && !context.isTrial);
}
bool holdsConstraints(const PassContext& context) { return context.target.holdsConstraints(); }
bool isNarrow(const PassContext& context) { return context.target.isNarrow(); }

bool hasConstraints(const Problem& problem, PassContext& /*context*/) {
  return problem.constraints.rowCount() > 0;
}
bool hasVariables(const Problem& problem, PassContext& /*context*/) { return !problem.variables.empty(); }
bool hasConstructs(const Problem& problem, PassContext& context) {
  return needsLowering(problem, context.options);
}

/// A `max` becomes an integer.
bool hasIntegers(const Problem& problem, PassContext& /*context*/) {
  return std::ranges::find(problem.definitions, Construct::Max, &Definition::kind) !=
             problem.definitions.end() ||
         std::ranges::find(problem.variables, Domain::Integer, &Variable::domain) != problem.variables.end();
}

constexpr std::array passes{
    Pass{Stage::Eliminate, "puts the equality that defines an integer in its place", eliminate, presolves,
         hasDefiningEquality},
    Pass{Stage::Bound, "narrows the integers to the values that a solution can have", bound, optimizes,
         hasIntegers},
    Pass{Stage::Lower, "turns choices, comparisons, logic and look-ups into polynomials and rows", lower,
         nullptr, hasConstructs},
    Pass{Stage::Encode, "turns spins and integers into bits", encode},
    Pass{Stage::Scale, "makes every coefficient an integer, and the objective a minimum", scale},
    Pass{Stage::Simplify, "simplifies the constraints and propagates what they force", simplify, optimizes},
    Pass{Stage::Presolve, "removes variables by reduced cost, probing and dominance", presolve, presolves,
         hasConstraints},
    Pass{Stage::Tabulate, "replaces a nonlinear row by its table of violations, where that is smaller",
         tabulateRows,
         [](const PassContext& context) { return optimizes(context) && !holdsConstraints(context); }},
    Pass{Stage::Linearize, "replaces the products that a target with constraints cannot hold", linearize,
         holdsConstraints},
    Pass{Stage::Coarsen, "rounds the objective and the rows until the result fits the target's numbers",
         coarsen, [](const PassContext& context) { return isNarrow(context) && !context.tuning; }},
    Pass{Stage::Group, "numbers the bits of each one-hot group consecutively", orderGroups,
         [](const PassContext& context) { return context.target.takesOneHotRuns; }},
    Pass{Stage::Weigh, "chooses the weight of each constraint", weigh},
    Pass{Stage::Parabola, "gives inequalities a penalty without slack, with --slack none", makeParabolas,
         [](const PassContext& context) { return !context.tuning; }, asksForParabolas},
    Pass{Stage::Balance, "raises the weights of rows that are softer than their neighbours", balance,
         balances, hasConstraints},
    Pass{Stage::Tune, "sets the weights that sample best, with --tune or --penalty tuned", tune, tunes},
    Pass{Stage::Mixer, "hands the rows that a QAOA mixer can keep to the circuit, with --mixer constraints",
         chooseMixer, [](const PassContext& context) { return context.target.enforcesGroups; }},
    Pass{Stage::Clauses, "writes three-literal clauses as products, where they can share auxiliaries",
         multiplyClauses, optimizes},
    Pass{Stage::Slack, "gives inequalities their slack bits", addSlack},
    Pass{Stage::Penalize, "moves the constraints into the objective", penalize},
    Pass{Stage::Quadratize, "removes the terms above degree two", quadratize,
         [](const PassContext& context) { return context.target.degree != Target::unlimited; }},
    Pass{Stage::Reduce, "removes variables by dominance, roof duality and probing", reduce, presolves},
    Pass{Stage::Complement, "complements bits, so that the linear terms fit the target's numbers", complement,
         [](const PassContext& context) { return isNarrow(context) && !context.target.takesSpins; }},
    Pass{Stage::Components, "splits the QUBO into its connected components", splitComponents,
         [](const PassContext& context) { return context.target.takesComponents; }},
    Pass{Stage::Ising, "changes from bits to spins", toIsing,
         [](const PassContext& context) { return context.target.takesSpins; }},
    Pass{Stage::Reference, "turns the fields into couplings to one more spin", addReferenceSpin,
         [](const PassContext& context) { return !context.target.takesFields; }, hasVariables},
    Pass{Stage::Whole, "scales the coefficients to whole numbers that the target holds", makeWhole, isNarrow},
    Pass{Stage::Fit, "scales the spins' coefficients into --h-range and --j-range", fitRanges,
         [](const PassContext& context) { return context.target.hRange || context.target.jRange; }},
};

/// A target that enforces constraints needs no penalties, or only their weights.
Stage lastStageFor(const Target& target) {
  if (!target.holdsConstraints()) return passes.back().stage;
  return target.rows == Target::Rows::Inequalities ? Stage::Weigh : lastBeforeWeigh;
}

Parts finishTrial(Parts parts, const Options& given, const Target& target) {
  Options options = given;
  options.onPrint = options.onProgress = nullptr;
  options.verifyEach = false;
  Warnings warnings;
  Report report;
  PassContext context{
      .options = options, .warnings = warnings, .report = report, .target = target, .isTrial = true};
  parts.at(0).options.reset();
  PassManager(parts, context).runPipeline(Stage::Read, passes.back().stage);
  return parts;
}

const Pass& passOf(Stage stage) { return *std::ranges::find(passes, stage, &Pass::stage); }

} // namespace

std::span<const Pass> allPasses() { return passes; }

Stage lastStageOf(const Options& options) {
  return options.stopAfter.empty() ? passes.back().stage : stageNamed(options.stopAfter);
}

PassManager::PassManager(Parts& parts, PassContext& context) : parts_(parts), context_(context) {
  context.finishTrial = finishTrial;
}

void PassManager::begin(double seconds) {
  record(Stage::Read, seconds);
  print(Stage::Read, {}, true);
}

void PassManager::record(Stage stage, double seconds) {
  PassRecord& record = context_.report.passes.emplace_back(PassRecord{stage, seconds});
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    const Problem& problem = parts_[part]->problem;
    record.variables += problem.variables.size();
    record.terms += problem.objective.storedSize();
    record.constraints += problem.constraints.rowCount();
  }
}

std::string PassManager::briefTexts() const {
  std::string text;
  for (std::size_t part = 0; part < parts_.size(); ++part) text += briefText(parts_[part]) + "\n";
  return text;
}

void PassManager::print(Stage stage, std::string_view summary, bool changed) {
  const Options& options = context_.options;
  const auto asksFor = [&](std::string_view name) {
    return std::ranges::count(options.printAfter, name) > 0;
  };
  const bool named = asksFor(stageNames[stage]), all = asksFor("all");
  if (!options.onPrint || !(named || (changed && (all || options.printChanged)))) return;
  std::string text = briefTexts();
  const bool differs = text != printed_;
  const std::string heading =
      fmt::format("# After {}{}{}.\n", stageNames[stage], summary.empty() ? "" : ", which ", summary);
  if (named || (differs && (all || stage == Stage::Read)))
    options.onPrint(heading + text);
  else if (differs)
    options.onPrint(heading + diffLines(printed_, text) + "\n");
  printed_ = std::move(text);
}

void PassManager::runPipeline(Stage over, Stage last) {
  over = std::max(over, parts_[0]->stage());
  last = std::min(last, lastStageFor(context_.target));
  for (const Pass& pass : passes)
    if (pass.stage > over && pass.stage <= last && (pass.isEnabled == nullptr || pass.isEnabled(context_)) &&
        (pass.appliesTo == nullptr || pass.appliesTo(parts_[0]->problem, context_)))
      run(pass.stage);
  // The options that turned the last passes off count too.
  for (std::size_t part = 0; part < parts_.size(); ++part)
    if (Lowered& model = parts_.at(part); model.options && last != Stage::Read)
      model.options = recordOptions(context_.options, std::max(last, model.stage()), model.passesDone);
}

void PassManager::runWithPrerequisites(Stage stage) {
  if (parts_[0]->hasRun(stage)) return;
  if (stage < parts_[0]->stage())
    fail(Status::BadUsage,
         fmt::format("'{}' cannot run after '{}'", stageNames[stage], stageNames[parts_[0]->stage()]));
  if (stage == Stage::Encode && !parts_[0]->problem.definitions.empty()) runWithPrerequisites(Stage::Lower);
  // The reductions pass over an energy that has higher terms.
  runWithPrerequisites(stage == Stage::Reduce ? Stage::Quadratize : prerequisiteOf(stage));
  run(stage);
}

template <typename Ir> bool PassManager::runOn(Ir& model, bool (*pass)(Ir&, PassContext&), Stage stage) {
  const bool keepsRecord = model.options || model.stage() == Stage::Read;
  model.passesDone.insert(stage);
  if (keepsRecord) model.options = recordOptions(context_.options, stage, model.passesDone);
  bool changed = false;
  model.at(model.problem.objectiveOrigin, [&] { changed = pass(model, context_); });
  context_.analyses.forget();
  return changed;
}

bool PassManager::runOnQubos(bool (*pass)(ir::Qubo&, PassContext&), Stage stage) {
  std::vector<ir::Qubo>& qubos = parts_.toQubos();
  context_.parts = qubos;
  context_.deviceFactor.reset();
  std::vector<ir::Qubo> results;
  bool changed = false;
  for (ir::Qubo& model : qubos) {
    changed = runOn(model, pass, stage) || changed;
    results.push_back(std::move(model));
    std::ranges::move(context_.forks, std::back_inserter(results));
    context_.forks.clear();
  }
  qubos = std::move(results);
  return changed;
}

void PassManager::run(Stage stage) {
  Interrupt::check();
  const Options& options = context_.options;
  const Pass& pass = passOf(stage);
  if (options.onProgress) options.onProgress(stageNames[stage]);
  // The first pass moves the outputs from the text of the problem to that of the source.
  const bool isFirst = parts_[0]->stage() == Stage::Read;
  const std::string before = options.verifyEach ? briefTexts() : "";
  const Stopwatch stopwatch;
  const bool changed = (pass.run.index() == 0 ? runOn(parts_.at(0), std::get<0>(pass.run), stage)
                                              : runOnQubos(std::get<1>(pass.run), stage)) ||
                       isFirst;
  record(stage, stopwatch.seconds());
  print(stage, pass.summary, changed);
  if (!options.verifyEach) return;
  std::string flaw = !changed && briefTexts() != before ? "the pass says that it changed nothing" : "";
  for (std::size_t part = 0; part < parts_.size() && flaw.empty(); ++part) flaw = findFlaw(parts_[part]);
  if (!flaw.empty())
    fail(Status::CheckFailed, fmt::format("the IR is not valid after '{}': {}", stageNames[stage], flaw),
         "this is a bug in quboc");
}

} // namespace quboc
