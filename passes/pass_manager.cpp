#include "passes/pass_manager.h"

#include "ir/support/interrupt.h"
#include "ir/support/parallel.h"
#include "ir/support/stopwatch.h"
#include "ir/verifier.h"
#include "passes/common/domains.h"
#include "passes/common/penalty_mode.h"
#include "passes/model/lower/value_bits.h"

namespace quboc {
namespace {

/// Below this, the source is kept even where nothing will be decoded, to judge a model that the passes solve.
constexpr std::size_t smallSourceTerms = 50'000;

bool hasRanges(const Options& options) { return options.hRange || options.jRange; }
bool optimizes(const Options& options) { return options.optimize; }
bool presolves(const Options& options) { return options.optimize && options.presolve; }
bool hasConstraints(const Problem& problem, const Options& /*options*/) {
  return problem.constraints.rowCount() > 0;
}

bool balances(const Options& options) {
  return penaltyMode(options).hasMultiples() || balancesWeights(options);
}

/// A `max` becomes an integer.
bool hasIntegers(const Problem& problem, const Options& /*options*/) {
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
         nullptr, needsLowering},
    Pass{Stage::Encode, "turns spins and integers into bits", encode},
    Pass{Stage::Scale, "makes every coefficient an integer, and the objective a minimum", scale},
    Pass{Stage::Simplify, "simplifies the constraints and propagates what they force", simplify, optimizes},
    Pass{Stage::Presolve, "removes variables by reduced cost, probing and dominance", presolve, presolves,
         hasConstraints},
    Pass{Stage::Tabulate, "replaces a nonlinear row by its table of violations, where that is smaller",
         tabulateRows, optimizes},
    Pass{Stage::Weigh, "chooses the weight of each constraint", weigh},
    Pass{Stage::Parabola, "gives inequalities a penalty without slack, with --slack none", makeParabolas,
         nullptr, asksForParabolas},
    Pass{Stage::Balance, "raises the weights of rows that are softer than their neighbours", balance,
         balances, hasConstraints},
    Pass{Stage::Tune, "searches for small weights and multipliers, with --penalty tuned", tune,
         [](const Options& options) { return penaltyMode(options).kind == PenaltyMode::Tuned; }},
    Pass{Stage::Mixer, "hands the rows that a QAOA mixer can keep to the circuit, with --mixer constraints",
         chooseMixer, [](const Options& options) { return options.mixer == Mixer::Constraints; }},
    Pass{Stage::Clauses, "writes three-literal clauses as products, where they can share auxiliaries",
         multiplyClauses, optimizes},
    Pass{Stage::Slack, "gives inequalities their slack bits", addSlack},
    Pass{Stage::Penalize, "moves the constraints into the objective", penalize},
    Pass{Stage::Quadratize, "removes the terms above degree two", quadratize,
         [](const Options& options) { return options.quadratize != Quadratization::None; }},
    Pass{Stage::Reduce, "removes variables by dominance, roof duality and probing", reduce, presolves},
    Pass{Stage::Components, "splits the QUBO into its connected components", splitComponents,
         [](const Options& options) { return options.splitComponents; }},
    Pass{Stage::Ising, "changes from bits to spins", toIsing,
         [](const Options& options) { return options.ising || hasRanges(options); }},
    Pass{Stage::Fit, "scales the spins' coefficients into --h-range and --j-range", fitRanges, hasRanges},
};

const Pass& passOf(Stage stage) { return *std::ranges::find(passes, stage, &Pass::stage); }

} // namespace

std::span<const Pass> allPasses() { return passes; }

Stage lastStageOf(const Options& options) {
  return options.stopAfter.empty() ? passes.back().stage : stageNamed(options.stopAfter);
}

Report runQuietly(void (*pass)(Model&, PassContext&), Model& model, const Options& options) {
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report};
  pass(model, context);
  return report;
}

std::vector<Model> lowerQuietly(Model model, Options options, Stage last) {
  options.onPrint = options.onProgress = nullptr;
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report, threadCount(options.threads)};
  std::vector<Model> models;
  models.push_back(std::move(model));
  PassManager(models, context).runPipeline(Stage::Read, last);
  return models;
}

const Model& asQubo(const Model& model, std::optional<Model>& storage) {
  if (!model.hasRun(Stage::Ising) && model.problem.objective.higher().empty()) return model;
  storage = model;
  toBits(*storage);
  runQuietly(quadratize, *storage, {});
  return *storage;
}

void PassManager::begin(double seconds) {
  record(Stage::Read, seconds);
  dumps_.print(Stage::Read, {}, models_);
}

void PassManager::record(Stage stage, double seconds) {
  PassRecord& record = context_.report.passes.emplace_back(PassRecord{stage, seconds});
  for (const Model& model : models_) {
    record.variables += model.problem.variables.size();
    record.terms += model.problem.objective.storedSize();
    record.constraints += model.problem.constraints.rowCount();
  }
}

void PassManager::runPipeline(Stage over, Stage last) {
  const Options& options = context_.options;
  over = std::max(over, models_[0].stage());
  for (const Pass& pass : passes)
    if (pass.stage > over && pass.stage <= last && (pass.isEnabled == nullptr || pass.isEnabled(options)) &&
        (pass.appliesTo == nullptr || pass.appliesTo(models_[0].problem, options)))
      run(pass.stage);
  // The options that turned the last passes off count too.
  for (Model& model : models_)
    if (model.options && last != Stage::Read)
      model.options = recordOptions(options, std::max(last, model.stage()), model.passesDone);
}

void PassManager::runWithPrerequisites(Stage stage) {
  if (models_[0].hasRun(stage)) return;
  if (stage < models_[0].stage())
    fail(Status::BadUsage,
         fmt::format("'{}' cannot run after '{}'", stageNames[stage], stageNames[models_[0].stage()]));
  if (stage == Stage::Encode && !models_[0].problem.definitions.empty()) runWithPrerequisites(Stage::Lower);
  // The reductions pass over an energy that has higher terms.
  runWithPrerequisites(stage == Stage::Reduce ? Stage::Quadratize : prerequisiteOf(stage));
  run(stage);
}

void PassManager::run(Stage stage) {
  Interrupt::check();
  const Options& options = context_.options;
  const Pass& pass = passOf(stage);
  if (options.onProgress) options.onProgress(stageNames[stage]);
  const Stopwatch stopwatch;
  context_.parts = models_;
  std::vector<Model> results;
  for (Model& model : models_) {
    // A small source is always kept, to judge a model that the reductions solve.
    if (!model.source)
      model.rememberSource(options.decodable || model.problem.mostTerms() < smallSourceTerms);
    const bool keepsRecord = model.options || model.stage() == Stage::Read;
    model.passesDone.insert(stage);
    if (keepsRecord) model.options = recordOptions(options, stage, model.passesDone);
    model.at(model.problem.objectiveOrigin, [&] { pass.run(model, context_); });
    context_.analyses.forget();

    results.push_back(std::move(model));
    std::move(context_.forks.begin(), context_.forks.end(), std::back_inserter(results));
    context_.forks.clear();
  }
  models_ = std::move(results);
  record(stage, stopwatch.seconds());
  dumps_.print(stage, pass.summary, models_);
  for (const Model& model : models_)
    if (const std::string flaw = options.verifyEach ? findFlaw(model) : ""; !flaw.empty())
      fail(Status::CheckFailed, fmt::format("the IR is not valid after '{}': {}", stageNames[stage], flaw),
           "this is a bug in quboc");
}

} // namespace quboc
