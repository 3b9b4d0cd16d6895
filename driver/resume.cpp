// An option that comes with a compiled file takes effect. With no new option, the variables stay.

#include "driver/resume.h"

#include "driver/verify/verify.h"
#include "passes/common/domains.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/target.h"
#include "passes/pass_manager.h"

namespace quboc {
namespace {

bool isRange(Option option) { return option == Option::HRange || option == Option::JRange; }

std::vector<const OptionSpec*> givenOptions(const Options& options) {
  std::vector<const OptionSpec*> given;
  for (const OptionSpec& spec : passOptions())
    if (!spec.isDefaultIn(options) || std::ranges::find(options.given, spec.name) != options.given.end())
      given.push_back(&spec);
  return given;
}

/// The list of passes tells these, even of a file that has no record.
bool showsInPasses(Option option) {
  return option == Option::Optimize || option == Option::Presolve || option == Option::SplitComponents ||
         option == Option::Ising;
}

/// Takes over the file's options, and returns the given ones that differ from them, or may.
std::vector<const OptionSpec*> inherit(AnyStage model, Options& options) {
  const Options recorded = optionsOf(model);
  if (options.target.empty() && recorded.target.empty()) options.target = options.impliedTarget;
  std::vector<const OptionSpec*> given = givenOptions(options);
  // The ranges describe one device, so new ones replace both. Bits have none.
  const bool dropsRanges = std::ranges::any_of(given, [&](const OptionSpec* spec) {
    return isRange(spec->option) || (spec->option == Option::Ising && !options.ising);
  });
  for (const OptionSpec& spec : passOptions())
    if (std::ranges::find(given, &spec) == given.end() && !(dropsRanges && isRange(spec.option)))
      spec.field.set(options, spec.field.get(recorded));
  // New weights replace the tuned ones.
  const auto isGiven = [&](Option option) {
    return std::ranges::count(given, option, &OptionSpec::option) > 0;
  };
  if (isGiven(Option::Penalty) && !isGiven(Option::Tune)) options.tune = false;
  dropDefaultPenalty(options);
  const bool sameRanges = options.hRange == recorded.hRange && options.jRange == recorded.jRange;
  std::erase_if(given, [&](const OptionSpec* spec) {
    if (!model->options && !showsInPasses(spec->option) && spec->isDefaultIn(recorded)) return false;
    return isRange(spec->option) ? sameRanges : spec->field.get(options) == spec->field.get(recorded);
  });
  return given;
}

/// Terms above degree two stay for an output that holds them, and go for one that does not. For an unknown
/// output they go if no later pass is done.
bool mustQuadratize(const Lowered& model, const Options& options) {
  return !model.problem.objective.higher().empty() && !model.isForMachine() &&
         !options.outputHoldsHigherTerms.value_or(model.stage() >= Stage::Quadratize);
}

std::string whyRestart(AnyStage any, const Options& options, std::span<const OptionSpec* const> changed,
                       Stage over) {
  const Lowered& model = *any;
  const auto needs = [](std::string_view flag, Stage pass) {
    return fmt::format("{} needs the pass '{}'", flag, stageNames[pass]);
  };
  if (const Keep keep = options.keep.value_or(model.keep); keep != model.keep)
    if (const Stage pass = keep >= model.keep
                               ? (model.hasRun(Stage::Presolve) ? Stage::Presolve : Stage::Weigh)
                           : model.hasRun(Stage::Bound) ? Stage::Bound
                           : model.hasRun(Stage::Lower) ? Stage::Lower
                                                        : Stage::Encode;
        pass <= over)
      return needs("--keep", pass);
  for (const OptionSpec* spec : changed)
    if (!isRange(spec->option) && spec->pass <= over) return needs(spec->flag(), spec->pass);
  // The numbers were fitted for the options that the file has.
  if (!changed.empty() && (model.hasRun(Stage::Coarsen) || model.hasRun(Stage::Whole)))
    return needs(changed[0]->flag(), Stage::Coarsen);
  // An earlier pass may have prepared for the old value. That is no reason to throw a user's edits away.
  for (const OptionSpec* spec : changed)
    if (!isRange(spec->option) && spec->firstReaderAmong(model.passesDone) <= over &&
        isUnedited(any, options))
      return needs(spec->flag(), spec->firstReaderAmong(model.passesDone));
  for (const std::string& name : options.printAfter)
    if (const Stage pass = stageNames.find(name).value_or(Stage::Read);
        pass != Stage::Read && model.hasRun(pass))
      return needs("--print-after", pass);
  if (const Stage last = lastStageOf(options); last != Stage::Read && last < model.stage())
    return needs("--stop-after", last);
  return {};
}

/// Integers that were kept need their bits after all. From the source, the QUBO is the same as without a
/// stop.
void rewindToEncode(Lowered& model, const Options& options) {
  if (isUnedited(model, options))
    model = model.fromSource();
  else
    for (const Stage pass : model.passesDone.list())
      if (pass >= Stage::Encode) model.passesDone.erase(pass);
}

} // namespace

Resumption resume(Parts& parts, Options& options, Stage over, bool goesOn, Warnings& warnings) {
  Lowered& model = parts.at(0);
  Resumption resumption;
  if (model.stage() == Stage::Read) {
    if (options.target.empty()) options.target = options.impliedTarget;
    checkOptions(options);
    dropDefaultPenalty(options);
    resumption.fresh = givenOptions(options);
  } else {
    const bool namesMethod = std::ranges::any_of(
        givenOptions(options), [](const OptionSpec* spec) { return spec->option == Option::Quadratize; });
    resumption.fresh = inherit(parts[0], options);
    if (std::ranges::any_of(resumption.fresh, [](const OptionSpec* spec) { return isRange(spec->option); }))
      std::ranges::for_each(parts.qubos(), undoFit);
    resumption.whyRestarted = whyRestart(parts[0], options, resumption.fresh, over);
    if (!namesMethod && options.quadratize == Quadratization::None && mustQuadratize(model, options)) {
      options.quadratize = Quadratization::Auto;
      if (Stage::Quadratize <= over)
        resumption.whyRestarted = "the output cannot hold terms above degree two";
    }
    checkOptions(options);
  }
  std::erase_if(resumption.fresh, [&](const OptionSpec* spec) { return spec->isDefaultIn(options); });
  model.keep = options.keep.value_or(model.keep);
  resumption.formerStage = model.stage();
  if (resumption.whyRestarted.empty()) {
    resumption.isRewound = goesOn && lastStageOf(options) >= Stage::Encode &&
                           !Target::of(options).holdsIntegers && model.keepsIntegers();
    if (resumption.isRewound) rewindToEncode(model, options);
    return resumption;
  }

  if (parts[0].component().count > 1)
    fail(Status::BadUsage,
         fmt::format("{}, but a component does not hold the model to start again from",
                     resumption.whyRestarted),
         "compile the model itself");
  if (!model.options)
    warnings.push_back(
        Diagnostic::warning({}, "this file does not record the options that it was compiled with, so "
                                "those that it does not show are now at their defaults"));
  resumption.isRewound = true;
  parts = Parts(model.fromSource());
  return resumption;
}

} // namespace quboc
