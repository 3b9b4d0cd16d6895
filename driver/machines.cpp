// Compiling for a target: the choices before the pipeline, and the limits after it.

#include "driver/machines.h"

#include "driver/audit.h"
#include "driver/solve/labels.h"
#include "driver/solve/samples.h"
#include "ir/support/parallel.h"
#include "passes/adapt.h"
#include "passes/common/number_range.h"
#include "passes/common/option_table.h"
#include "passes/recompile.h"

namespace quboc {
namespace {

/// A larger model is not compiled again only to test the advice.
constexpr std::size_t advisedTerms = 2'000'000;

StateSampler stateSamplerOf(const Sampler& sampler) {
  if (!sampler) return nullptr;
  return [&sampler](const ir::Qubo& model, std::size_t reads) {
    std::optional<ir::Qubo> storage;
    const bool isQuadratic = model.problem.objective.higher().empty();
    const auto alone = std::make_shared<Compilation>(
        Compilation{.parts = Parts(isQuadratic ? model : asQubo(model, storage))});
    const Samples samples = sampler(Result(alone).qubo(), static_cast<int>(reads));
    std::vector<Bits> states;
    for (const auto& [state, count] :
         readSamples(samples, Labels(alone->parts[0], {}, LabelKind::Names), {}).samples)
      for (std::size_t copy = 0; copy < std::min(count, reads); ++copy)
        states.emplace_back(state.begin(), state.begin() + std::ssize(model.problem.variables));
    return states;
  };
}

/// Names an option only if a trial shows that it gives fewer variables.
std::vector<std::string> waysToShrink(const Compilation& compilation, std::size_t size) {
  std::vector<std::string> notes;
  const Lowered& model = *compilation.parts[0];
  const std::size_t terms = model.source->mostTerms();
  if (terms == 0 || terms + model.problem.objective.storedSize() > advisedTerms || compilation.options.tune)
    return notes;
  const auto tryOption = [&](std::string_view flag, auto change) {
    Options options = compilation.options;
    Lowered source = model.fromSource();
    change(options, source);
    try {
      if (const std::size_t count =
              variableCount(Recompilation(std::move(source), options).runTo(Stage::Fit).parts);
          count < size)
        notes.push_back(fmt::format("{} leaves {}", flag, withThousands(count)));
    } catch (const Error&) {
      // The target rules that option out.
    }
  };
  tryOption("--keep one", [](Options& /*options*/, Lowered& source) { source.keep = Keep::One; });
  tryOption("--split-components",
            [](Options& options, Lowered& /*source*/) { options.splitComponents = true; });
  tryOption("--slack none, which is not exact,",
            [](Options& options, Lowered& /*source*/) { options.slack = Encoding::None; });
  return notes;
}

[[noreturn]] void refuseSize(const Lowered& model, const std::string& message,
                             std::vector<std::string> notes) {
  notes.emplace_back(
      "a model that is too large can be solved in rounds: fix most of its variables, and compile the rest");
  fail(Status::BadInput, {Severity::Error, model.span({}), message, std::move(notes)});
}

} // namespace

void adaptToTarget(Compilation& compilation, PassContext& context) {
  Options& options = compilation.options;
  const Lowered& model = *compilation.parts[0];
  if (model.stage() == Stage::Read) options.chosenEncodings.clear();
  if (options.tune && model.stage() < Stage::Linearize)
    chooseTuning(model, options, context, stateSamplerOf(options.sampler));
  else if (context.target.isNarrow() && !context.target.holdsConstraints())
    chooseEncodingsToFit(model, options);
}

void requireFit(const Compilation& compilation, const Target& target) {
  const Parts& parts = compilation.parts;
  const Lowered& first = *parts[0];
  if (!first.holdsConstraints() &&
      (!parts[0].isFinished() || lastStageOf(compilation.options) < Stage::Whole))
    return;
  const std::string limiter = compilation.options.maxVariables > 0
                                  ? "--max-variables allows"
                                  : fmt::format("the target {} takes", quoteForMessage(target.name));
  if (const std::size_t size = variableCount(parts); size > target.maxVariables)
    refuseSize(first,
               fmt::format("the result has {} ({} slack, {} auxiliary), but {} {}", counted(size, "variable"),
                           withThousands(first.countOf(Role::Slack) - first.removed[1]),
                           withThousands(first.countOf(Role::Auxiliary) - first.removed[2]), limiter,
                           withThousands(target.maxVariables)),
               waysToShrink(compilation, size));
  if (first.holdsConstraints() && target.maxConstraints != Target::unlimited)
    if (const std::size_t count = rowsFor(parts[0], target).all.size(); count > target.maxConstraints)
      refuseSize(first,
                 fmt::format("the result has {}, but the target {} takes {}", counted(count, "constraint"),
                             quoteForMessage(target.name), withThousands(target.maxConstraints)),
                 {"without a target, constraints become penalties, of which there may be any number"});
  if (target.isNarrow() &&
      (first.hasRun(Stage::Whole) || (first.holdsConstraints() && first.hasRun(Stage::Coarsen) &&
                                      lastStageOf(compilation.options) >= Stage::Weigh)) &&
      !fitsNumbers(parts, target))
    first.fail({},
               fmt::format("the result has a coefficient of {}, which numbers of {} cannot hold",
                           greatestNumber(parts, target), target.numbersName()),
               "compile the model itself for this target");
}

Result compileAgain(const Compilation& old, Options options) {
  old.requireDecodable("compile again");
  if (old.parts[0].component().count > old.parts.size())
    fail(Status::BadUsage, "a component does not hold the model to start again from",
         "compile the model itself");
  checkOptions(options);
  const auto next = std::make_shared<Compilation>(
      Compilation{.options = std::move(options),
                  .inputs = old.inputs,
                  .parts = Parts((old.checkpoint ? old.checkpoint->weighed : *old.parts[0]).fromSource()),
                  .objectiveStep = old.objectiveStep});
  PassContext context{next->options, next->warnings, next->report, threadCount(next->options.threads)};
  connect(*next, context);
  PassManager manager(next->parts, context);
  adaptToTarget(*next, context);
  manager.runPipeline(Stage::Read, lastStageOf(next->options));
  audit(*next, context);
  return Result(next);
}

Result Result::retarget(const std::string& target) const {
  Options options = compilation_->options;
  options.target = resolveTarget(target);
  if (options.target == compilation_->options.target) return *this;
  options.stopAfter.clear();
  if (Target::of({.target = options.target}).holdsConstraints()) {
    // What only shapes a QUBO.
    options.ising = options.splitComponents = options.tune = false;
    options.hRange = options.jRange = std::nullopt;
    options.mixer = Mixer::X;
    options.quadratize = Quadratization::Auto;
  }
  return compileAgain(*compilation_, std::move(options));
}

bool Result::holdsConstraints() const { return compilation_->parts[0]->holdsConstraints(); }

bool Result::hasIntegers() const { return compilation_->parts[0]->keepsIntegers(); }

std::vector<std::string> targetNames() { return builtInTargets(); }

std::string describeTarget(const std::string& target) { return targetText(target); }

} // namespace quboc
