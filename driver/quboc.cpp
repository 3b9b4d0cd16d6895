// From input to a compilation.

#include "driver/compilation.h"
#include "frontend/read.h"
#include "ir/text.h"
#include "passes/conflicts.h"
#include "passes/pass_manager.h"
#include "passes/penalty_mode.h"
#include "support/input.h"
#include "support/parallel.h"
#include "support/stopwatch.h"

namespace quboc {
namespace {

void checkOptions(const Options& options) {
  penaltyMode(options);
  const auto within = [](std::string_view flag, std::int64_t value, std::int64_t least,
                         std::int64_t greatest) {
    if (value < least || value > greatest)
      fail(Status::BadUsage, fmt::format("{} must be in {}..{}, but is {}", flag, least, greatest, value));
  };
  within("--cap", options.cap, 0, greatestIntegerBound);
  within("--max-runs", options.maxRuns, 1, 4096);
  within("--precision", options.precision, 0, 17);
  within("--max-terms", options.maxTerms, 1, 2'000'000'000);
  within("--threads", options.threads, 0, 1024);
  for (const auto& range : {options.hRange, options.jRange})
    if (range && !(range->first <= 0 && range->second >= 0 && range->second - range->first > 1e-100 &&
                   range->second - range->first < 1e100))
      fail(Status::BadUsage, fmt::format("a device's range must hold 0 and have a width, unlike {},{}",
                                         range->first, range->second));
  if (options.splitComponents &&
      (options.quadratize == Quadratization::Envelope || options.quadratize == Quadratization::Split))
    fail(Status::BadUsage, "--split-components cannot be combined with several runs");
}

void adoptKeep(Model& model, const Options& options) {
  if (!options.keep) return;
  if (!model.passesDone.empty() && *options.keep < model.keep)
    fail(Status::BadUsage,
         fmt::format("this model is already compiled with --keep {}, so it cannot keep more",
                     keepNames[model.keep]));
  model.keep = *options.keep;
}

void audit(Compilation& compilation, PassContext& context) {
  for (Model& model : compilation.models) {
    const CoefficientRange& range =
        compilation.ranges.emplace_back(coefficientRange(model.problem.objective, context.threads));
    const bool known = std::any_of(model.caveats.begin(), model.caveats.end(), [](const std::string& caveat) {
      return caveat.find("2^53") != std::string::npos;
    });
    if (!range.fitsDoubles && !known && model.hasDone("penalize"))
      giveUpExactness(model, context, model.problem.objectiveOrigin,
                      "the energy has numbers past 2^53, where doubles round",
                      "smaller numbers in the model, or --precision DIGITS, may avoid this");
  }
  // The parts stand or fall together.
  std::vector<Model>& models = compilation.models;
  const auto inexact =
      std::find_if(models.begin(), models.end(), [](const Model& model) { return !model.isExact(); });
  for (Model& model : models)
    if (inexact != models.end() && model.isExact()) model.caveats = inexact->caveats;
  if (const Model& first = models[0]; isSolved(first) && first.isExact()) {
    // The only state that is left would be optimal if anything were feasible.
    if (const Judged only = judge(*first.source, decodeState(first, {})); !only.isFeasible())
      throw Error(Status::Infeasible,
                  first.diagnostic(
                      {}, "error",
                      fmt::format("the model is infeasible: even the ground state violates constraint {}",
                                  shown(only.violated[0].first))));
  }
  std::vector<std::string> distinct;
  for (const std::string& warning : compilation.warnings)
    if (std::find(distinct.begin(), distinct.end(), warning) == distinct.end()) distinct.push_back(warning);
  compilation.warnings = std::move(distinct);
}

template <typename Lower>
Result build(const Input& input, const Options& options, const FastPaths& fastPaths, Lower lower) {
  checkOptions(options);
  auto compilation = std::make_shared<Compilation>(Compilation{.options = options});
  if (!input.model.content) compilation->inputs.push_back(input.model.path);
  for (const File& file : input.data)
    if (!file.content) compilation->inputs.push_back(file.path);
  for (const auto& [name, value] : input.definitions) compilation->inputs.push_back(value);
  std::vector<Model>& models = compilation->models;
  PassContext context{options, compilation->warnings, compilation->report, threadCount(options.threads)};
  PassManager manager(models, context);
  try {
    if (options.onProgress) options.onProgress("read");
    const Stopwatch stopwatch;
    adoptKeep(models.emplace_back(readModel(input, options, fastPaths, compilation->warnings)), options);
    checkPassesDone(models[0], input.model.path);
    settleConflicts(models[0], context);
    compilation->report.passes.push_back(measure("read", stopwatch.seconds(), models));
    for (const std::string& name : options.printAfter)
      if ((name == "read" || name == "all") && options.onPrint)
        options.onPrint(fmt::format("# After read.\n{}\n", modelText(models[0])));
    for (const std::string& caveat : models[0].caveats)
      compilation->warnings.push_back(
          models[0].diagnostic({}, "warning", "the result is not exact: " + caveat));
    lower(manager);
    audit(*compilation, context);
  } catch (const Error& error) {
    // A warning often explains the error, as a misspelt key explains missing data.
    if (compilation->warnings.empty()) throw;
    throw Error(error.status(), fmt::format("{}\n{}", error.what(), join(compilation->warnings, "\n")));
  }
  // The hooks may refer to things that the result outlives.
  compilation->options.onPrint = compilation->options.onProgress = nullptr;
  return Result(std::move(compilation));
}

} // namespace

Result compile(const Input& input, const Options& options) {
  // A compiled file keeps its variables, so that samples of it still fit.
  return build(input, options, {.packConflicts = mayPackConflicts(options)}, [&](PassManager& manager) {
    manager.runPipeline(extensionOf(input.model.path) == "json" ? "ising" : "");
  });
}

Result runPasses(const Input& input, const std::vector<std::string>& passes, const Options& options) {
  for (const std::string& name : passes) findPass(name);
  return build(input, options, {}, [&](PassManager& manager) {
    for (const std::string& name : passes) manager.runWithPrerequisites(findPass(name));
  });
}

Result load(const File& compiled) {
  if (const std::string extension = extensionOf(compiled.path); extension != "json" && extension != "qir")
    fail(Status::BadUsage, fmt::format("{} is not a compiled .json or .qir file", compiled.path),
         "compile the model with -o NAME.json as well, and give that");
  return runPasses({compiled}, {});
}

std::vector<Model> lowerQuietly(Model model, Options options, std::string_view stopAfter) {
  options.printAfter.clear();
  options.onProgress = nullptr;
  options.stopAfter = stopAfter;
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report, threadCount(options.threads)};
  std::vector<Model> models;
  models.push_back(std::move(model));
  PassManager(models, context).runPipeline();
  return models;
}

const Model& asQubo(const Model& model, std::optional<Model>& storage) {
  if (!model.hasDone("ising") && model.problem.objective.degree() <= 2) return model;
  storage = model;
  toBits(*storage);
  runQuietly(quadratize, *storage, {});
  return *storage;
}

std::string version() { return QUBOC_VERSION; }

} // namespace quboc
