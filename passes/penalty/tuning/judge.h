#pragma once

#include "passes/common/pass.h"

#include <cmath>

namespace quboc {

/// What some samples came to, on the user's model.
struct SampleTally {
  std::size_t reads = 0;
  /// Of the feasible ones, with the sign that makes lower better.
  std::vector<double> objectives = {};
  /// The rows that the others violate, in all.
  std::size_t violations = 0;

  void add(const SampleTally& other);
  [[nodiscard]] double feasibleShare() const;
  [[nodiscard]] double best() const { return objectives.empty() ? HUGE_VAL : std::ranges::min(objectives); }
  /// The mean of the best of `draws` such samples, given that one of them is feasible.
  [[nodiscard]] double expectedBest(double draws) const;
};

/// What a search is after.
enum class Aim : std::uint8_t {
  /// Mostly feasible samples, of a good mean.
  TypicalSample,
  /// The best of 100 samples.
  BestSample
};

/// By how many standard deviations of their samples `a` is better than `b`.
double advantage(const SampleTally& a, const SampleTally& b, Aim aim);

/// Draws about that many samples of a finished model, as the user's own sampler does.
using StateSampler = std::function<std::vector<Bits>(const ir::Qubo& model, std::size_t reads)>;

/// Samples finished models, and keeps count of the effort.
class Judge {
public:
  Judge(const Source& source, int threads) : source_(source), threads_(threads) {}

  /// Null stands for the simulation.
  StateSampler sampler;

  /// The values of what the model decodes to.
  std::vector<std::vector<Number>> sample(const ir::Qubo& model, std::size_t reads);
  [[nodiscard]] SampleTally tally(std::vector<std::vector<Number>> points) const;
  SampleTally judge(const ir::Qubo& model, std::size_t reads) { return tally(sample(model, reads)); }

  /// Counts the compile of a candidate.
  void charge(const Parts& compiled);
  /// In reads of the first model. A read of a smaller model counts as one too.
  [[nodiscard]] double effort() const { return effort_; }
  [[nodiscard]] std::size_t sweeps() const { return sweeps_; }
  /// The flips and couplings that such a read visits.
  [[nodiscard]] double workOfRead() const { return workOfRead_; }

private:
  const Source& source_;
  int threads_;
  std::uint64_t seed_ = 0;
  std::size_t sweeps_ = 0;
  double effort_ = 0, workOfRead_ = 0;
};

} // namespace quboc
