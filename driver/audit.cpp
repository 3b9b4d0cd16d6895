// The last look at a compilation, for what no single pass can see.

#include "driver/audit.h"

#include "driver/machines.h"
#include "ir/analysis/claims.h"
#include "passes/common/number_range.h"
#include "passes/common/pairs.h"
#include "passes/recompile.h"
#include "passes/search/solution.h"

namespace quboc {
namespace {

/// Below this, a model is cheap enough to compile again to test the advice.
constexpr std::size_t trialCompileTerms = 50'000;

/// Over spins a value is a sum of halves, which doubles hold only up to 2^52.
bool decodesInDoubles(const Decoder::Value& value) {
  Number size = value.constant.abs();
  bool hasHalves = !value.constant.isInteger();
  for (const Term& term : value.terms) {
    size += term.coefficient.abs();
    hasHalves = hasHalves || !term.coefficient.isInteger();
  }
  return !hasHalves || size <= greatestExactInteger / 2;
}

void checkDecodeMap(Lowered& model, Compilation& compilation, PassContext& context) {
  Var wide = 0;
  while (wide < model.decoder.size() && decodesInDoubles(model.decoder[wide])) ++wide;
  if (wide == model.decoder.size()) return;
  const Variable& variable = model.source->variables[wide];
  const std::size_t known = context.warnings.size();
  giveUpExactness(
      model, context, {{variable.line, 1}, {}},
      {Caveat::WideValues,
       fmt::format("over spins, the value of {} is a sum of halves past 2^52, where doubles round",
                   quoteForMessage(variable.name))},
      "compile the model over bits, or shift the variable's range towards 0");
  // With no pass run, the halves come from a file, which may have rounded them.
  if (compilation.report.passes.size() == 1 && context.warnings.size() > known)
    compilation.exactnessWarnings.push_back(context.warnings.back());
}

bool fitsDoublesWith(const Lowered& model, Options options, int precision) try {
  options.precision = precision;
  Recompilation trial(model.fromSource(), options);
  return std::ranges::all_of(trial.runTo(Stage::Fit).parts.qubos(), [](const ir::Qubo& part) {
    return !part.hasCaveat(Caveat::WideNumbers) && part.problem.objective.coefficientRange(1).fitsDoubles;
  });
} catch (const Error&) {
  return false;
}

/// Names `--precision` only if a trial shows that it would help.
std::string adviseOnWideNumbers(const Lowered& model, const Options& options) {
  // A large source is not worth the trials, and may not have been kept.
  const std::size_t size = model.source->mostTerms();
  if (size > 0 && size < trialCompileTerms && !model.hasRun(Stage::Tune))
    for (const int digits : {5, 3, 2})
      if (digits != options.precision && fitsDoublesWith(model, options, digits))
        return fmt::format("--precision {} rounds the model so that its numbers fit", digits);
  return "smaller numbers in the model, or narrower ranges of its integers, avoid this";
}

} // namespace

void connect(Compilation& compilation, PassContext& context) {
  context.adviseOnWideNumbers = [&compilation, advice = std::string()]() mutable {
    if (advice.empty()) advice = adviseOnWideNumbers(*compilation.parts[0], compilation.options);
    return advice;
  };
  if (compilation.options.reweighable && compilation.options.decodable)
    context.onWeighed = [&compilation](ir::Qubo& model) {
      compilation.checkpoint = std::make_shared<Compilation::Checkpoint>(
          Compilation::Checkpoint{copyUnsorted(model), compilation.report, compilation.warnings});
    };
}

void audit(Compilation& compilation, PassContext& context) {
  Parts& parts = compilation.parts;
  requireFit(compilation, context.target);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    Lowered& model = parts.at(part);
    const CoefficientRange& range =
        compilation.ranges.emplace_back(model.problem.objective.coefficientRange(context.threads));
    if (!range.fitsDoubles && !model.hasCaveat(Caveat::WideNumbers) &&
        (model.hasRun(Stage::Penalize) || model.holdsConstraints()))
      giveUpExactness(model, context, model.problem.objectiveOrigin,
                      {Caveat::WideNumbers, "the energy has numbers past 2^53, where doubles round"},
                      context.adviseOnWideNumbers());
    if (model.holdsConstraints() && !model.hasCaveat(Caveat::WideNumbers) &&
        !fitsNumbers(parts, {.rows = context.target.rows}))
      giveUpExactness(model, context, {},
                      {Caveat::WideNumbers, "the model has numbers past 2^53, where doubles round"},
                      "smaller numbers in the model, or --precision, avoid this");
    if (model.hasRun(Stage::Ising)) checkDecodeMap(model, compilation, context);
  }
  // The parts stand or fall together.
  const std::span<ir::Qubo> qubos = parts.qubos();
  const auto inexact = std::ranges::find_if_not(qubos, &Lowered::isExact);
  for (ir::Qubo& model : qubos)
    if (inexact != qubos.end() && model.isExact()) model.caveats = inexact->caveats;
  if (isSolved(parts[0])) {
    const ir::Qubo& first = qubos[0];
    const Evaluation only = evaluatePoint(*first.source, first.decode({}));
    if (claimOf(first, Evidence::AllStates, only.isFeasible()).outcome == Outcome::Infeasible)
      refute(first, {}, "its constraints",
             fmt::format("even the ground state violates constraint {}",
                         quoteForMessage(only.violated[0].first)));
  }
  for (const std::string& text : textsOf(compilation.warnings))
    if (std::ranges::count(compilation.warningTexts, text) == 0) compilation.warningTexts.push_back(text);
}

} // namespace quboc
