// An option that comes with a compiled file takes effect. With no new option, the variables stay.

#include "driver/resume.h"

#include "driver/recheck.h"
#include "passes/pass_manager.h"
#include "passes/penalty_mode.h"

namespace quboc {
namespace {

bool isRange(Option option) { return option == Option::HRange || option == Option::JRange; }

std::vector<const OptionSpec*> givenOptions(const Options& options) {
  std::vector<const OptionSpec*> given;
  for (const OptionSpec& spec : allOptions())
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
std::vector<const OptionSpec*> inherit(const Model& model, Options& options) {
  const Options recorded = optionsOf(model);
  std::vector<const OptionSpec*> given = givenOptions(options);
  // The ranges describe one device, so new ones replace both. Bits have none.
  const bool dropsRanges = std::ranges::any_of(given, [&](const OptionSpec* spec) {
    return isRange(spec->option) || (spec->option == Option::Ising && !options.ising);
  });
  for (const OptionSpec& spec : allOptions())
    if (std::ranges::find(given, &spec) == given.end() && !(dropsRanges && isRange(spec.option)))
      spec.set(options, spec.get(recorded));
  dropDefaultPenalty(options);
  const bool sameRanges = options.hRange == recorded.hRange && options.jRange == recorded.jRange;
  std::erase_if(given, [&](const OptionSpec* spec) {
    if (!model.options && !showsInPasses(spec->option) && spec->isDefaultIn(recorded)) return false;
    return isRange(spec->option) ? sameRanges : spec->get(options) == spec->get(recorded);
  });
  return given;
}

/// Terms above degree two stay for an output that holds them, and go for one that does not. For an unknown
/// output they go if no later pass is done.
bool mustQuadratize(const Model& model, const Options& options) {
  return model.problem.objective.degree() > 2 &&
         !options.outputHoldsHigherTerms.value_or(progressOf(model) > positionOf("quadratize"));
}

std::string whyRestart(const Model& model, const Options& options, std::span<const OptionSpec* const> changed,
                       std::size_t reached) {
  const auto needs = [](std::string_view flag, std::string_view pass) {
    return fmt::format("{} needs the pass '{}'", flag, pass);
  };
  if (const Keep keep = options.keep.value_or(model.keep); keep != model.keep)
    if (const std::string_view pass = keep < model.keep ? "encode" : "weigh"; positionOf(pass) < reached)
      return needs("--keep", pass);
  for (const OptionSpec* spec : changed)
    if (!isRange(spec->option) && positionOf(spec->pass) < reached) return needs(spec->flag, spec->pass);
  // An earlier pass may have prepared for the old value. That is no reason to throw a user's edits away.
  for (const OptionSpec* spec : changed)
    if (!isRange(spec->option) && positionOf(firstReaderOf(*spec)) < reached && isUnedited(model, options))
      return needs(spec->flag, firstReaderOf(*spec));
  for (const std::string& pass : options.printAfter)
    if (pass != "all" && pass != "read" && model.hasDone(pass)) return needs("--print-after", pass);
  if (const std::string& pass = options.stopAfter;
      !pass.empty() && pass != "read" && positionOf(pass) + 1 < progressOf(model))
    return needs("--stop-after", pass);
  return {};
}

} // namespace

Resumption resume(Model& model, Options& options, std::size_t reached, Warnings& warnings) {
  Resumption resumption;
  if (model.passesDone.empty()) {
    dropDefaultPenalty(options);
    resumption.fresh = givenOptions(options);
  } else {
    const bool namesMethod = std::ranges::any_of(
        givenOptions(options), [](const OptionSpec* spec) { return spec->option == Option::Quadratize; });
    resumption.fresh = inherit(model, options);
    if (std::ranges::any_of(resumption.fresh, [](const OptionSpec* spec) { return isRange(spec->option); }))
      undoFit(model);
    resumption.whyRestarted = whyRestart(model, options, resumption.fresh, reached);
    if (!namesMethod && options.quadratize == Quadratization::None && mustQuadratize(model, options)) {
      options.quadratize = Quadratization::Auto;
      if (positionOf("quadratize") < reached)
        resumption.whyRestarted = "the output cannot hold terms above degree two";
    }
    checkOptions(options);
  }
  std::erase_if(resumption.fresh, [&](const OptionSpec* spec) { return spec->isDefaultIn(options); });
  model.keep = options.keep.value_or(model.keep);
  if (resumption.whyRestarted.empty()) return resumption;

  if (model.component.count > 1)
    fail(Status::BadUsage,
         fmt::format("{}, but a component does not hold the model to start again from",
                     resumption.whyRestarted),
         "compile the model itself");
  if (!model.options)
    warnings.emplace_back(
        "quboc: warning: this file does not record the options that it was compiled with, so "
        "those that it does not show are now at their defaults");
  resumption.lastPass = allPasses()[progressOf(model) - 1].name;
  model = {.file = model.file, .problem = *model.source, .keep = model.keep};
  return resumption;
}

} // namespace quboc
