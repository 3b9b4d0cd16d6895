#include "passes/pass_manager.h"

#include "ir/text.h"
#include "ir/verifier.h"
#include "passes/penalty_mode.h"
#include "support/parallel.h"
#include "support/stopwatch.h"

namespace quboc {
namespace {

bool hasRanges(const Options& options) { return options.hRange || options.jRange; }
bool optimizes(const Options& options) { return options.optimize; }

constexpr std::array passes{
    Pass{"encode", "turns spins and integers into bits", encode, ""},
    Pass{"scale", "makes every coefficient an integer, and the objective a minimum", scale, "encode"},
    Pass{"simplify", "simplifies the constraints and propagates what they force", simplify, "scale",
         optimizes},
    Pass{"tabulate", "replaces a nonlinear row by its table of violations, where that is smaller",
         tabulateRows, "scale", optimizes},
    Pass{"weigh", "chooses the weight of each constraint", weigh, "scale"},
    Pass{"tune", "searches for small weights and multipliers, with --penalty tuned", tune, "weigh",
         [](const Options& options) { return penaltyMode(options).kind == PenaltyMode::Tuned; }},
    Pass{"clauses", "writes three-literal clauses as products, where they can share auxiliaries",
         multiplyClauses, "weigh", optimizes},
    Pass{"slack", "gives inequalities their slack bits", addSlack, "weigh"},
    Pass{"penalize", "moves the constraints into the objective", penalize, "slack"},
    Pass{"quadratize", "removes the terms above degree two", quadratize, "penalize",
         [](const Options& options) { return options.quadratize != Quadratization::None; }},
    Pass{"reduce", "removes variables by dominance, roof duality and probing", reduce, "quadratize",
         [](const Options& options) { return options.optimize && options.presolve; }},
    Pass{"components", "splits the QUBO into its connected components", splitComponents, "penalize",
         [](const Options& options) { return options.splitComponents; }},
    Pass{"ising", "changes from bits to spins", toIsing, "penalize",
         [](const Options& options) { return options.ising || hasRanges(options); }},
    Pass{"fit", "scales the spins' coefficients into --h-range and --j-range", fitRanges, "ising", hasRanges},
};

} // namespace

std::span<const Pass> allPasses() { return passes; }

const Pass& findPass(std::string_view name) {
  std::vector<std::string> names;
  for (const Pass& pass : passes) {
    if (pass.name == name) return pass;
    names.emplace_back(pass.name);
  }
  fail(Status::BadUsage, fmt::format("there is no pass {}", shown(name)),
       "the passes are " + join(names, ", "));
}

std::size_t positionOf(std::string_view pass) { return &findPass(pass) - passes.data(); }

std::size_t progressOf(const Model& model) {
  std::size_t progress = 0;
  for (const std::string& pass : model.passesDone) progress = std::max(progress, positionOf(pass) + 1);
  return progress;
}

Report runQuietly(void (*pass)(Model&, PassContext&), Model& model, const Options& options) {
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report};
  pass(model, context);
  return report;
}

std::vector<Model> lowerQuietly(Model model, Options options, std::string_view stopAfter) {
  options.printAfter.clear();
  options.onProgress = nullptr;
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report, threadCount(options.threads)};
  std::vector<Model> models;
  models.push_back(std::move(model));
  PassManager(models, context).runPipeline({}, stopAfter);
  return models;
}

void checkPassesDone(const Model& model, std::string_view file) {
  const auto refuse = [&](const std::string& message) {
    throw Error(Status::BadInput, renderDiagnostic(file, {}, {}, "error", message));
  };
  for (const std::string& name : model.passesDone) {
    const auto* pass =
        std::find_if(passes.begin(), passes.end(), [&](const Pass& each) { return each.name == name; });
    if (pass == passes.end())
      refuse(fmt::format("the pass {} is done, but this quboc has no such pass", shown(name)));
    // --quadratize none turns that pass off, and leaves the later ones on.
    std::string_view needed = pass->needs;
    if (needed == "quadratize") needed = findPass(needed).needs;
    if (!needed.empty() && !model.hasDone(needed))
      refuse(fmt::format("'{}' is done, but '{}' is not", name, needed));
  }
}

PassRecord measure(std::string_view name, double seconds, std::span<const Model> models) {
  PassRecord record{std::string(name), seconds};
  for (const Model& model : models) {
    record.variables += model.problem.variables.size();
    record.terms += model.problem.objective.terms.size();
    record.constraints += model.problem.constraints.rowCount();
  }
  return record;
}

PassManager::PassManager(std::vector<Model>& models, PassContext& context)
    : models_(models), context_(context) {
  for (const std::string& name : context.options.printAfter)
    if (name != "all" && name != "read") findPass(name);
  if (!context.options.stopAfter.empty() && context.options.stopAfter != "read")
    findPass(context.options.stopAfter);
}

void PassManager::runPipeline(std::string_view first, std::string_view last) {
  const Options& options = context_.options;
  if (last == "read") return;
  const std::size_t end = last.empty() ? passes.size() : positionOf(last) + 1;
  for (std::size_t next = std::max(progressOf(models_[0]), first.empty() ? 0 : positionOf(first)); next < end;
       ++next)
    if (passes[next].isEnabled == nullptr || passes[next].isEnabled(options)) run(passes[next]);
  // The options that turned the last passes off count too.
  for (Model& model : models_)
    if (model.options) model.options = recordOptions(options, std::max(end, progressOf(model)));
}

void PassManager::runWithPrerequisites(const Pass& pass) {
  if (models_[0].hasDone(pass.name)) return;
  if (const std::size_t progress = progressOf(models_[0]); positionOf(pass.name) < progress)
    fail(Status::BadUsage, fmt::format("'{}' cannot run after '{}'", pass.name, passes[progress - 1].name));
  if (!pass.needs.empty()) runWithPrerequisites(findPass(pass.needs));
  run(pass);
}

void PassManager::run(const Pass& pass) {
  const Options& options = context_.options;
  if (options.onProgress) options.onProgress(pass.name);
  const Stopwatch stopwatch;
  context_.parts = models_;
  std::vector<Model> results;
  for (Model& model : models_) {
    // A small source is always kept, to judge a model that the reductions solve.
    const std::size_t size = model.problem.objective.terms.size() + model.problem.constraints.termCount();
    if (!model.source) model.rememberSource(options.decodable || size < largeProblem);
    if (model.options || model.passesDone.empty())
      model.options = recordOptions(options, positionOf(pass.name) + 1);
    model.passesDone.emplace_back(pass.name);
    model.at(model.problem.objectiveOrigin, [&] { pass.run(model, context_); });
    results.push_back(std::move(model));
    std::move(context_.forks.begin(), context_.forks.end(), std::back_inserter(results));
    context_.forks.clear();
  }
  models_ = std::move(results);
  context_.report.passes.push_back(measure(pass.name, stopwatch.seconds(), models_));

  const bool print = std::any_of(options.printAfter.begin(), options.printAfter.end(),
                                 [&](const std::string& name) { return name == "all" || name == pass.name; });
  for (const Model& model : models_) {
    if (print && options.onPrint)
      options.onPrint(fmt::format("# After {}, which {}.\n{}\n", pass.name, pass.summary, modelText(model)));
    if (const std::string flaw = options.verifyEach ? findFlaw(model) : ""; !flaw.empty())
      fail(Status::CheckFailed, fmt::format("the IR is not valid after '{}': {}", pass.name, flaw),
           "this is a bug in quboc");
  }
}

} // namespace quboc
