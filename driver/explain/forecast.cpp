#include "driver/explain/forecast.h"

#include "driver/solve/model_search.h"
#include "driver/solve/samples.h"
#include "driver/solve/solve.h"
#include "ir/support/parallel.h"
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
/// It names an option to try below that share of feasible samples, or above that mean gap.
constexpr double poorFeasibleShare = 0.5, poorGap = 0.1;

std::string adviceFor(const Forecast& forecast, const Compilation& compilation) {
  const ir::Qubo& model = compilation.parts.qubos()[0];
  const PenaltyMode mode = penaltyMode(compilation.options);
  if (forecast.feasibleShare < poorFeasibleShare) {
    const std::string repair = "decode --repair mends infeasible samples";
    if (!compilation.options.balance) return "leave out --no-balance; " + repair;
    if (mode.kind == PenaltyMode::Tuned) return "the default weights are larger; " + repair;
    if (!model.isExact() && model.hasCaveat(Caveat::UnprovedWeights) && !model.hasRun(Stage::Parabola))
      return "the default weights, without --penalty or 'with penalty', are proved; " + repair;
    return fmt::format("--penalty {}=4x stiffens the constraint that fails most, and --penalty tuned "
                       "searches for weights; {}",
                       forecast.mostViolated, repair);
  }
  if (forecast.meanGap.value_or(0) <= poorGap) return {};
  if (!model.hasPenalties() || mode.kind == PenaltyMode::Tuned)
    return "more sweeps, or more reads and the best of them";
  return std::string("--penalty tuned gives smaller weights, which are not exact") +
         (model.keep == Keep::Feasible ? "; the default --keep lets presolve remove variables" : "");
}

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

} // namespace

std::optional<Forecast> forecastSampling(const Compilation& compilation) {
  const ir::Qubo& compiled = compilation.parts.qubos()[0];
  if (compiled.run.count > 1 || compiled.component.count > 1 || compiled.problem.variables.empty() ||
      compiled.hasCaveat(Caveat::NeedsMixer) || compiled.problem.objective.termCount() > forecastWork / 10)
    return {};
  std::optional<ir::Qubo> storage;
  const ir::Qubo& model = asQubo(compiled, storage);
  const Source& source = *model.source;
  const QuadraticForm qubo(model.problem.objective, model.problem.variables.size());
  const Annealer annealer(qubo);
  const int threads = threadCount(compilation.options.threads);
  Forecast forecast{forecastReads, std::clamp<std::size_t>(forecastWork / (qubo.size() + qubo.sumOfDegrees()),
                                                           10, forecastSweeps)};
  SampleFile file{std::vector<Sample>(forecast.reads)};
  std::vector<Evaluation> samples(forecast.reads);
  parallelFor(forecast.reads, threads, [&](std::size_t read, int /*worker*/) {
    Random random(mixBits(read + 1));
    const Bits bits = annealer.read(forecast.sweeps, random);
    file.samples[read].state.assign(bits.begin(), bits.end());
    samples[read] = evaluatePoint(source, model.decode(bits));
  });
  const Answer answer = decodeSamples(compilation, model, file, {});
  forecast.feasibleShare = answer.feasibleShare();
  if (!answer.violatedFamilies.empty()) forecast.mostViolated = answer.violatedFamilies[0].first;
  if (const std::optional<Evaluation> best =
          compilation.objectiveStep.isZero() ? std::nullopt : bestKnown(model, samples, threads)) {
    forecast.best = firstObjective(source, *best).toDouble();
    double distance = 0;
    for (const Evaluation& sample : samples)
      if (sample.isFeasible())
        distance += std::abs(firstObjective(source, sample).toDouble() - *forecast.best);
    // An optimum of zero has no size to compare with.
    if (answer.feasibleSamples > 0)
      forecast.meanGap = distance / static_cast<double>(answer.feasibleSamples) /
                         (*forecast.best != 0 ? std::abs(*forecast.best) : 1);
  }
  forecast.advice = adviceFor(forecast, compilation);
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
