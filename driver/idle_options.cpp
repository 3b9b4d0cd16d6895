// No option is accepted and then does nothing without a word.

#include "backends/formats.h"
#include "driver/audit.h"
#include "passes/common/penalty_mode.h"
#include "passes/pass_manager.h"
#include "quboc/quboc.h"

namespace quboc {
namespace {

bool hasRun(const Report& report, Stage pass) {
  return std::ranges::find(report.passes, pass, &PassRecord::stage) != report.passes.end();
}

/// For the options that turn a pass off: whether that pass would have had work.
std::optional<bool> sparesWork(const Compilation& compilation, Option option) {
  const Options& options = compilation.options;
  const Lowered& model = *compilation.parts[0];
  const ir::Qubo* qubo = compilation.parts[0].qubo();
  if (option == Option::Optimize || option == Option::Target || option == Option::Bits ||
      option == Option::ChosenEncodings)
    return true;
  if (option == Option::Tune && !compilation.report.tuning.empty()) return true;
  if (option == Option::Presolve) return options.optimize;
  if (option == Option::Balance)
    return qubo != nullptr && qubo->hasPenalties() && penaltyMode(options).aimsAtSampling() &&
           options.mixer == Mixer::X;
  if (option == Option::Mixer && model.hasRun(Stage::Mixer))
    return (qubo != nullptr && !qubo->mixer.empty()) || model.problem.variables.empty();
  if (option == Option::Slack && options.slack == Encoding::None && model.hasRun(Stage::Slack))
    return model.hasRun(Stage::Parabola);
  if (option != Option::Quadratize || options.quadratize != Quadratization::None) return {};
  const auto hasHigherTerms = [](const Lowered& part) { return !part.problem.objective.higher().empty(); };
  return hasHigherTerms(model) || std::ranges::any_of(compilation.parts.qubos(), hasHigherTerms);
}

} // namespace

void reportIdleOptions(Compilation& compilation, std::span<const OptionSpec* const> fresh) {
  const Report& report = compilation.report;
  const auto warn = [&](std::string_view flag, std::string_view why) {
    compilation.warnings.push_back(Diagnostic::warning({}, fmt::format("{} has no effect: {}", flag, why)));
  };
  const auto doesNotRun = [](Stage pass) {
    return fmt::format("the pass '{}' does not run", stageNames[pass]);
  };
  const Lowered& model = *compilation.parts[0];
  const Stage stage = model.stage();
  for (const OptionSpec* spec : fresh) {
    // A partly compiled model has recorded it, for a pass that is still to come.
    const bool isRecorded = spec->firstReader <= stage || model.hasRun(Stage::Coarsen);
    if (isRecorded && stage < std::min(spec->pass, Stage::Penalize) && !model.holdsConstraints()) continue;
    // What these ask for holds either way, so a note will do.
    if (const std::optional<bool> spares = sparesWork(compilation, spec->option)) {
      if (!*spares)
        compilation.notes.push_back(fmt::format("{} has no effect: {}", spec->flag(), spec->whenIdle));
    } else if (((report.usedOptions >> static_cast<unsigned>(spec->option)) & 1U) == 0) {
      warn(spec->flag(), hasRun(report, spec->pass) ? std::string(spec->whenIdle) : doesNotRun(spec->pass));
    }
  }
  const auto tookStep = [&](const Variable& variable) {
    return variable.values && variable.values->isStepAssumed &&
           variable.values->step == parseStep(compilation.options.step);
  };
  if (!compilation.options.step.empty() && std::ranges::none_of(compilation.source().variables, tookStep))
    warn("--step", "no real is without a step; a compiled file keeps the steps that it has");
  for (const std::string& pass : compilation.options.printAfter)
    if (pass != "all" && !hasRun(report, stageNamed(pass)))
      warn("--print-after", doesNotRun(stageNamed(pass)));
}

std::vector<std::string> checkCircuitOptions(const WriteOptions& options) {
  if (!options.angles || options.gamma.empty()) return {};
  return {"quboc: warning: --angles has no effect: --gamma and --beta give the angles"};
}

std::vector<std::string> checkWriteOptions(const std::vector<std::string>& paths,
                                           const WriteOptions& options) {
  std::vector<std::string> flags;
  if (options.layers != 0) flags.emplace_back("--layers");
  if (!options.gamma.empty()) flags.emplace_back("--gamma");
  if (!options.beta.empty()) flags.emplace_back("--beta");
  if (options.angles) flags.emplace_back("--angles");
  if (options.coupling) flags.emplace_back("--coupling");
  if (flags.empty()) return {};
  if (std::ranges::any_of(paths, [&](const std::string& path) {
        return chooseFormat(options.format, path).has(Format::TakesAngles);
      }))
    return checkCircuitOptions(options);
  return {fmt::format("quboc: warning: {} {} no effect: no output is a circuit", join(flags, " and "),
                      flags.size() == 1 ? "has" : "have")};
}

} // namespace quboc
