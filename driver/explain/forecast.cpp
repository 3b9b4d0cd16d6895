#include "driver/explain/forecast.h"

#include "driver/solve/model_search.h"
#include "driver/solve/samples.h"
#include "driver/solve/solve.h"
#include "ir/support/parallel.h"
#include "passes/adapt.h"
#include "passes/common/option_table.h"
#include "passes/common/penalty_mode.h"
#include "passes/recompile.h"

#include <cmath>

namespace quboc {
namespace {

/// The trial anneal: its reads, the most sweeps of a read, and the most couplings that a read visits.
constexpr std::size_t forecastReads = 50, forecastSweeps = 1000, forecastWork = 30'000'000;
/// The samples' gap is measured against searches of the model: their number, and the work of each.
constexpr std::size_t forecastSearches = 4, forecastSearchWork = 2'000'000;
/// A small model needs less: this much for each pair of its variables.
constexpr std::size_t forecastSearchWorkPerPair = 200;
/// It tries other options below that share of feasible samples, or above that mean gap.
constexpr double poorFeasibleShare = 0.5, poorGap = 0.1;
/// Tuning a larger QUBO takes more than a few seconds.
constexpr std::size_t mostTunedTerms = 12'000;

/// The best of the samples, after the first few of them are repaired and improved on the model.
std::optional<Evaluation> bestKnown(const ir::Qubo& model, std::span<const Evaluation> samples, int threads) {
  const std::size_t searches = forecastSearches, size = model.problem.variables.size(),
                    work = std::min(forecastSearchWork, forecastSearchWorkPerPair * size * size);
  const Source& source = *model.source;
  std::vector<Evaluation> found(samples.begin(), samples.end());
  const ModelSearch search(model);
  found.resize(found.size() + searches, samples[0]);
  parallelFor(searches, threads, [&](std::size_t read, int /*worker*/) {
    if (auto values = search.repair(samples[read].values, read, work))
      found[samples.size() + read] = evaluatePoint(source, std::move(*values));
  });
  const Evaluation& best = *std::ranges::min_element(
      found, [&](const Evaluation& a, const Evaluation& b) { return a.isBetterThan(b, source.sense); });
  return best.isFeasible() ? std::optional(best) : std::nullopt;
}

/// A plain anneal of one compiled model.
struct Anneal {
  SampleFile file;
  std::vector<Evaluation> samples;

  Anneal(const ir::Qubo& model, std::size_t sweeps, int threads)
      : file{std::vector<Sample>(forecastReads)}, samples(forecastReads) {
    const QuadraticForm qubo(model.problem.objective, model.problem.variables.size());
    const Annealer annealer(qubo);
    parallelFor(forecastReads, threads, [&](std::size_t read, int /*worker*/) {
      Random random(mixBits(read + 1));
      const Bits bits = annealer.read(sweeps, random);
      file.samples[read].state.assign(bits.begin(), bits.end());
      samples[read] = evaluatePoint(*model.source, model.decode(bits));
    });
  }

  [[nodiscard]] double feasibleShare() const {
    return static_cast<double>(std::ranges::count_if(samples, &Evaluation::isFeasible)) / forecastReads;
  }

  [[nodiscard]] std::optional<double> meanGap(const Source& source, std::optional<double> best) const {
    if (!best || feasibleShare() == 0) return {};
    double distance = 0;
    for (const Evaluation& sample : samples)
      if (sample.isFeasible()) distance += std::abs(firstObjective(source, sample).toDouble() - *best);
    // An optimum of zero has no size to compare with.
    return distance / (feasibleShare() * forecastReads) / (*best != 0 ? std::abs(*best) : 1);
  }
};

/// What the same anneal makes of the model under other options, if that is clearly better.
std::optional<std::string> gainUnder(Options options, const ir::Qubo& compiled,
                                     const Forecast& forecast) try {
  checkOptions(options);
  Recompilation trial(compiled.fromSource(), std::move(options));
  if (trial.options.tune) {
    // The pass manager gives the context its way to finish a trial.
    trial.runTo(Stage::Read);
    chooseTuning(trial.lowered(), trial.options, trial.context, nullptr);
  }
  std::optional<ir::Qubo> storage;
  const Anneal anneal(asQubo(trial.runTo(Stage::Fit).parts.qubos()[0], storage), forecast.sweeps,
                      trial.context.threads);
  const double share = anneal.feasibleShare();
  const std::optional<double> gap = anneal.meanGap(*compiled.source, forecast.best);
  const bool isMoreFeasible =
      forecast.feasibleShare < poorFeasibleShare && share >= forecast.feasibleShare + 0.15;
  const bool isCloser = gap && forecast.meanGap && *gap < 0.75 * *forecast.meanGap &&
                        share >= std::min(forecast.feasibleShare, 0.1);
  if (!isMoreFeasible && !isCloser) return {};
  return fmt::format("{:.0f}% feasible{}{}", 100 * share,
                     gap ? fmt::format(", a mean gap of {:.1f}%", 100 * *gap) : "",
                     compiled.isExact() && !trial.lowered().isExact() ? ", and is not exact" : "");
} catch (const Error&) {
  return {};
}

/// Each option is tried first, and is named with what it gave.
std::vector<std::string> triedOptions(const Compilation& compilation, const Forecast& forecast) {
  const Options& given = compilation.options;
  std::vector<std::string> gains;
  const auto offer = [&](const std::string& what, llvm::function_ref<void(Options&)> change) {
    Options options = given;
    change(options);
    if (const std::optional<std::string> gain =
            gainUnder(std::move(options), compilation.parts.qubos()[0], forecast))
      gains.push_back(fmt::format("{} gave {}", what, *gain));
  };
  if (given.tune) return gains;
  if (!given.balance) offer("leaving out --no-balance", [](Options& options) { options.balance = true; });
  if (!given.penalty.empty())
    offer("leaving out --penalty", [](Options& options) { options.penalty.clear(); });
  if (forecast.feasibleShare < poorFeasibleShare && !forecast.mostViolated.empty()) {
    const std::string setting = forecast.mostViolated + "=4x";
    offer("--penalty " + setting, [&](Options& options) { addPenaltySetting(options.penalty, setting); });
  }
  if (compilation.parts[0]->problem.objective.termCount() <= mostTunedTerms)
    offer("--tune", [](Options& options) { options.tune = true; });
  return gains;
}

} // namespace

std::optional<Forecast> forecastSampling(const Compilation& compilation) {
  const ir::Qubo& compiled = compilation.parts.qubos()[0];
  if (compiled.run.count > 1 || compiled.component.count > 1 || compiled.problem.variables.empty() ||
      compiled.hasCaveat(Caveat::NeedsMixer) || compiled.problem.objective.termCount() > forecastWork / 10)
    return {};
  std::optional<ir::Qubo> storage;
  const ir::Qubo& model = asQubo(compiled, storage);
  const Source& source = *model.source;
  const int threads = threadCount(compilation.options.threads);
  const std::size_t visits = model.problem.variables.size() + 2 * model.problem.objective.couplingCount();
  Forecast forecast{forecastReads, std::clamp<std::size_t>(forecastWork / (1 + visits), 10, forecastSweeps)};

  const Anneal anneal(model, forecast.sweeps, threads);
  const Answer answer = decodeSamples(compilation, model, anneal.file, {});
  forecast.feasibleShare = answer.feasibleShare();
  if (!answer.violatedFamilies.empty()) forecast.mostViolated = answer.violatedFamilies[0].first;
  if (const std::optional<Evaluation> best =
          compilation.objectiveStep.isZero() ? std::nullopt : bestKnown(model, anneal.samples, threads))
    forecast.best = firstObjective(source, *best).toDouble();
  forecast.meanGap = anneal.meanGap(source, forecast.best);
  if (forecast.feasibleShare >= poorFeasibleShare && forecast.meanGap.value_or(0) <= poorGap) return forecast;

  std::vector<std::string> gains = triedOptions(compilation, forecast);
  if (forecast.feasibleShare < poorFeasibleShare) {
    SampleFile few = anneal.file;
    few.samples.resize(forecastSearches);
    if (const Answer repaired = decodeSamples(compilation, model, few, {.repair = true});
        repaired.repairedSamples > 0)
      gains.push_back(fmt::format("decode --repair mended {} of {}", repaired.repairedSamples,
                                  counted(repaired.samples - repaired.feasibleSamples, "infeasible sample")));
  }
  forecast.advice = join(gains, "; ");
  return forecast;
}

std::string describe(const Forecast& forecast) {
  std::string text =
      fmt::format("a plain anneal ({} of {}): {:.0f}% feasible", counted(forecast.reads, "read"),
                  counted(forecast.sweeps, "sweep"), 100 * forecast.feasibleShare);
  if (forecast.meanGap && forecast.best)
    text += fmt::format(", with a mean gap of {:.1f}% to the best objective found, {:.10g}",
                        100 * *forecast.meanGap, *forecast.best);
  return forecast.advice.empty() ? text : text + "\n  try: " + forecast.advice;
}

} // namespace quboc
