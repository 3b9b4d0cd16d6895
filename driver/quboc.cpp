// From input to a compilation.

#include "quboc/quboc.h"
#include "driver/audit.h"
#include "driver/machines.h"
#include "driver/objects.h"
#include "driver/resume.h"
#include "driver/verify/verify.h"
#include "frontend/formats/readers.h"
#include "frontend/read.h"
#include "ir/analysis/objective_step.h"
#include "ir/support/input.h"
#include "ir/support/parallel.h"
#include "ir/support/stopwatch.h"
#include "passes/common/penalty_mode.h"
#include "passes/pass_manager.h"

namespace quboc {
namespace {

Options withTargetRead(Options options) {
  options.target = resolveTarget(options.target);
  checkOptions(options);
  // Tuning judges its samples on the source.
  options.decodable = options.decodable || options.tune || penaltyMode(options).kind == PenaltyMode::Tuned;
  return options;
}

/// One call of `compile`, or with a list of passes, of `runPasses`. Arrays take the place of the input.
class Builder {
public:
  Builder(const Input& input, const Options& options, const std::vector<std::string>* passes,
          const ModelArrays* arrays = nullptr)
      : input_(input), passes_(passes), arrays_(arrays),
        compilation_(std::make_shared<Compilation>(Compilation{.options = withTargetRead(options)})),
        options_(compilation_->options), warnings_(compilation_->warnings),
        parts_(compilation_->parts), context_{options_, warnings_, compilation_->report,
                                              threadCount(options.threads)},
        manager_(parts_, context_) {
    if (!input.model.content) compilation_->inputs.push_back(input.model.path);
    for (const File& file : input.data)
      if (!file.content && file.arrays.empty()) compilation_->inputs.push_back(file.path);
    for (const auto& [name, value] : input.definitions) compilation_->inputs.push_back(value);
    compilation_->inputs.push_back(options.target);
    connect(*compilation_, context_);
  }

  Result build() try {
    const Resumption resumption = read();
    if (passes_ != nullptr) {
      runNamedPasses(resumption);
    } else {
      adaptToTarget(*compilation_, context_);
      manager_.runPipeline(resumption.isRewound ? Stage::Read : passesOver(), lastStageOf(options_));
    }
    reportIdleOptions(*compilation_, resumption.fresh);
    audit(*compilation_, context_);
    // The hooks may refer to things that the result outlives.
    options_.onPrint = options_.onProgress = nullptr;
    options_.sampler = nullptr;
    return Result(std::move(compilation_));
  } catch (const Error& error) {
    // A warning often explains the error, as a misspelt key explains missing data.
    if (warnings_.empty()) throw;
    throw Error(error.status(), fmt::format("{}\n{}", error.what(), join(textsOf(warnings_), "\n")));
  }

private:
  /// A .json file is a finished QUBO, so only the passes that keep its variables go on with it.
  [[nodiscard]] Stage passesOver() const {
    return passes_ == nullptr && extensionOf(input_.model.path) == "json" ? Stage::Reduce : Stage::Read;
  }

  [[nodiscard]] bool hasPassToRun() const {
    return passes_ == nullptr || std::ranges::any_of(*passes_, [&](const std::string& name) {
             return stageNamed(name) > parts_[0]->stage();
           });
  }

  Resumption read() {
    if (options_.onProgress) options_.onProgress("read");
    const Stopwatch stopwatch;
    if (arrays_ == nullptr)
      parts_ = readModel(input_, options_, {}, warnings_);
    else
      parts_ = Parts(
          Lowered::of(readArrays(*arrays_, options_.step.empty() ? 0 : parseStep(options_.step), warnings_),
                      options_.decodable));
    // A source that is not kept whole is still the problem.
    const Problem& source = parts_[0]->stage() == Stage::Read ? parts_[0]->problem : *parts_[0]->source;
    compilation_->objectiveStep = findObjectiveStep(source);
    const bool goesOn = passes_ == nullptr || !passes_->empty();
    if (passes_ != nullptr) options_.outputHoldsHigherTerms = true;
    Resumption resumption;
    try {
      resumption =
          resume(parts_, options_, std::max(parts_[0]->stage(), passesOver()), hasPassToRun(), warnings_);
      context_.target = Target::of(options_);
    } catch (const Fault& problem) {
      refuseFile(input_.model.path, fmt::format("this file is damaged: {}", problem.what()));
    }
    if (!resumption.whyRestarted.empty()) {
      const std::string note = fmt::format(
          "started again from the model in the file, since {}; samples of that file may no longer fit",
          resumption.whyRestarted);
      passes_ == nullptr ? compilation_->notes.push_back(note)
                         : warnings_.push_back(Diagnostic::warning({}, note));
    }
    manager_.begin(stopwatch.seconds());
    const Lowered& model = *parts_[0];
    for (const Caveat& caveat : model.caveats)
      if (caveat.kind != Caveat::NeedsMixer)
        warnings_.push_back(model.warning({}, "the result is not exact: " + caveat.text));
    const std::size_t known = warnings_.size();
    for (ir::Qubo& qubo : parts_.qubos()) recheckFile(qubo, context_, goesOn);
    compilation_->exactnessWarnings.assign(warnings_.begin() + static_cast<std::ptrdiff_t>(known),
                                           warnings_.end());
    return resumption;
  }

  void runNamedPasses(const Resumption& resumption) {
    const Stage last = lastStageOf(options_);
    if (resumption.isRewound) manager_.runPipeline(Stage::Read, std::min(last, resumption.formerStage));
    for (const std::string& name : *passes_) {
      if (const Stage pass = stageNamed(name); pass > last || parts_[0]->hasRun(pass))
        warnings_.push_back(Diagnostic::warning(
            {}, fmt::format("the pass '{}' does not run, since it {}", name,
                            pass > last ? "comes after --stop-after" : "is already done")));
      else
        manager_.runWithPrerequisites(pass);
    }
  }

  const Input& input_;
  const std::vector<std::string>* passes_;
  const ModelArrays* arrays_;
  std::shared_ptr<Compilation> compilation_;
  Options& options_;
  Warnings& warnings_;
  Parts& parts_;
  PassContext context_;
  PassManager manager_;
};

} // namespace

Result compile(const Input& input, const Options& options) {
  return Builder(input, options, nullptr).build();
}

Result compileArrays(const ModelArrays& arrays, const Options& options) {
  return Builder({{"", ""}}, options, nullptr, &arrays).build();
}

Result runPasses(const Input& input, const std::vector<std::string>& passes, const Options& options) {
  for (const std::string& name : passes) stageNamed(name);
  return Builder(input, options, &passes).build();
}

Result load(const File& compiled) {
  if (const std::string extension = extensionOf(compiled.path); extension != "json" && extension != "qir")
    fail(Status::BadUsage, fmt::format("{} is not a compiled .json or .qir file", compiled.path),
         "compile the model with -o NAME.json as well, and give that");
  return runPasses({compiled}, {});
}

Result loadParts(const std::vector<File>& compiled) {
  std::shared_ptr<Compilation> whole;
  for (const File& file : compiled) {
    const Result result = load(file);
    const Compilation& part = *result.compilation_;
    const AnyStage model = part.parts[0];
    if (std::max(model.run().count, model.component().count) != compiled.size() ||
        std::max(model.run().index, model.component().index) != (whole ? whole->parts.size() : 0) + 1)
      fail(Status::BadUsage,
           fmt::format("{} is not the next of {}", file.path, counted(compiled.size(), "part")));
    if (!whole) {
      whole = std::make_shared<Compilation>(part);
      continue;
    }
    whole->parts.toQubos().push_back(*model.qubo());
    whole->ranges.push_back(part.ranges[0]);
    whole->inputs.insert(whole->inputs.end(), part.inputs.begin(), part.inputs.end());
  }
  if (!whole) fail(Status::BadUsage, "a result has at least one part");
  return Result(std::move(whole));
}

std::string version() { return QUBOC_VERSION; }

} // namespace quboc
