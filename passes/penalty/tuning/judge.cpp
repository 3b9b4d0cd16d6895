#include "passes/penalty/tuning/judge.h"

#include "ir/support/parallel.h"
#include "passes/qubo/as_qubo.h"
#include "passes/search/anneal.h"
#include "passes/search/solution.h"

#include <cmath>

namespace quboc {
namespace {

/// A read has the usual sweeps, unless it could then visit more couplings than this.
constexpr std::size_t usualSweeps = 1000, couplingsOfRead = 600'000'000;
/// Compiling a term takes about as long as visiting this many couplings.
constexpr double workOfTerm = 100;
/// Fewer feasible samples tell nothing about the objective.
constexpr std::size_t leastTellingSamples = 3;

/// A few dozen samples tell the best of a hundred too roughly, so the best of this many stands for it.
constexpr double tellingDraws = 16;

struct Moments {
  double mean = 0, deviation = 0;
};

Moments momentsOf(std::span<const double> values) {
  Moments moments;
  const auto count = static_cast<double>(values.size());
  for (const double value : values) moments.mean += value / count;
  for (const double value : values) moments.deviation += std::pow(value - moments.mean, 2) / (count - 1);
  moments.deviation = std::sqrt(moments.deviation);
  return moments;
}

} // namespace

void SampleTally::add(const SampleTally& other) {
  reads += other.reads;
  violations += other.violations;
  objectives.insert(objectives.end(), other.objectives.begin(), other.objectives.end());
}

double SampleTally::feasibleShare() const {
  return static_cast<double>(objectives.size()) / static_cast<double>(std::max<std::size_t>(reads, 1));
}

double SampleTally::expectedBest(double draws) const {
  std::vector<double> sorted = objectives;
  std::ranges::sort(sorted);
  const auto chanceToMiss = [&](std::size_t count) {
    return std::pow(1 - static_cast<double>(count) / static_cast<double>(reads), draws);
  };
  double total = 0;
  for (std::size_t rank = 0; rank < sorted.size(); ++rank)
    total += sorted[rank] * (chanceToMiss(rank) - chanceToMiss(rank + 1));
  return sorted.empty() ? HUGE_VAL : total / (1 - chanceToMiss(sorted.size()));
}

double advantage(const SampleTally& a, const SampleTally& b, Aim aim) {
  const double shares = 4 * (a.feasibleShare() - b.feasibleShare());
  if (std::min(a.objectives.size(), b.objectives.size()) < leastTellingSamples) {
    const auto meanViolations = [](const SampleTally& tally) {
      return 0.5 + static_cast<double>(tally.violations) / static_cast<double>(tally.reads);
    };
    const bool isEitherTelling = std::max(a.objectives.size(), b.objectives.size()) >= leastTellingSamples;
    return isEitherTelling ? shares : shares + std::log(meanViolations(b) / meanViolations(a));
  }
  const Moments first = momentsOf(a.objectives), second = momentsOf(b.objectives);
  const double spread =
      std::hypot(first.deviation, second.deviation) / std::sqrt(2) + std::abs(first.mean - second.mean) / 10;
  if (spread <= 1e-9 * std::abs(first.mean)) return shares;
  const auto cost = [&](const SampleTally& tally) {
    const double share = tally.feasibleShare(),
                 lacking = std::max((aim == Aim::TypicalSample ? 0.8 : 0.3) - share, 0.0);
    return tally.expectedBest(aim == Aim::TypicalSample ? 1 : tellingDraws) / spread +
           (2 + 10 * lacking) * lacking - share / 10;
  };
  return cost(b) - cost(a);
}

std::vector<std::vector<Number>> Judge::sample(const ir::Qubo& model, std::size_t reads) {
  std::vector<std::vector<Number>> points;
  if (sampler && !model.problem.variables.empty()) {
    for (const Bits& state : sampler(model, reads)) points.push_back(model.decode(state));
    return points;
  }
  std::optional<ir::Qubo> storage;
  const ir::Qubo& overBits = asQubo(model, storage);
  const QuadraticForm qubo(overBits.problem.objective, overBits.problem.variables.size());
  if (sweeps_ == 0)
    sweeps_ =
        std::clamp<std::size_t>(couplingsOfRead / (1 + qubo.size() + qubo.sumOfDegrees()), 20, usualSweeps);
  const SimulatedSampler simulation(qubo, sweeps_);
  points.resize(reads);
  std::vector<std::size_t> work(reads, 1000);
  parallelFor(reads, threads_, [&](std::size_t read, int /*worker*/) {
    Random random(seed_ + read);
    points[read] = overBits.decode(simulation.read(random, work[read]));
  });
  seed_ += reads;
  const auto total = static_cast<double>(std::accumulate(work.begin(), work.end(), std::size_t{0}));
  if (workOfRead_ == 0) workOfRead_ = total / static_cast<double>(reads);
  effort_ += std::max(total / workOfRead_, static_cast<double>(reads));
  return points;
}

SampleTally Judge::tally(std::vector<std::vector<Number>> points) const {
  std::vector<Evaluation> evaluations(points.size());
  parallelFor(points.size(), threads_, [&](std::size_t index, int /*worker*/) {
    evaluations[index] = evaluatePoint(source_, std::move(points[index]));
  });
  SampleTally tally{points.size()};
  for (const Evaluation& evaluation : evaluations) {
    tally.violations += evaluation.violated.size();
    if (evaluation.isFeasible())
      tally.objectives.push_back(signOf(source_.sense) * evaluation.objective.toDouble());
  }
  return tally;
}

void Judge::charge(const Parts& compiled) {
  const Problem& problem = compiled[0]->problem;
  const auto size = static_cast<double>(problem.objective.termCount() + problem.variables.size() + 200);
  effort_ += workOfRead_ == 0 ? 1 : std::clamp(workOfTerm * size / workOfRead_, 0.5, 8.0);
}

} // namespace quboc
