// Tunes all angles by L-BFGS on a simulation. The aim is the Gibbs objective of Li and others, the logarithm
// of the mean of exp(-energy / T), which rewards the lowest energies without knowing them, plus the mean
// energy.

#include "backends/qaoa/angles.h"

#include <cmath>
#include <deque>
#include <numeric>
#include <valarray>

namespace quboc {
namespace {

/// The amplitude updates that tuning simulates, forwards and again backwards, and the limits on its trials.
constexpr double angleTuningWork = 3e9, leastAngleTrials = 16, mostAngleTrials = 400;
/// The Gibbs objective's temperature, against the width of the lowest fifth of the ramp's samples, and the
/// weight of the mean energy, against its standard deviation.
constexpr double gibbsTemperature = 0.25, meanEnergyWeight = 1;

/// The gammas in the units of the ramp's last, and the betas.
using AnglePoint = std::valarray<double>;

double dot(const AnglePoint& a, const AnglePoint& b) { return (a * b).sum(); }

class AngleTuner {
public:
  AngleTuner(Simulator& simulator, const std::vector<LayerAngles>& ramp,
             llvm::function_ref<void(double)> onProgress)
      : simulator_(simulator), ramp_(ramp), onProgress_(onProgress), gammaUnit_(ramp.back().gamma),
        budget_(std::clamp(angleTuningWork / (simulator.layerWork() * static_cast<double>(ramp.size())),
                           leastAngleTrials, mostAngleTrials)) {}

  std::vector<LayerAngles> tune() {
    if (!measureRamp()) return ramp_;
    // A steeper and a flatter ramp often lead to other minima.
    for (const double steepness : {1.0, 2.0, 0.5, 4.0}) {
      AnglePoint start(2 * ramp_.size());
      for (std::size_t layer = 0; layer < ramp_.size(); ++layer) {
        start[2 * layer] = steepness * ramp_[layer].gamma / gammaUnit_;
        start[2 * layer + 1] = ramp_[layer].beta;
      }
      if (trials_ < budget_) descendFrom(start);
    }
    return best_;
  }

private:
  struct Trial {
    AnglePoint point, gradient;
    double value;
  };

  /// Sets the scales from the ramp's samples. False if those all have one energy.
  bool measureRamp() {
    simulator_.run(ramp_);
    const std::span<const double> levels = simulator_.levels();
    const std::vector<double> chances = simulator_.levelChances();
    std::vector<std::pair<double, double>> sorted;
    for (std::size_t level = 0; level < levels.size(); ++level)
      sorted.emplace_back(levels[level], chances[level]);
    std::sort(sorted.begin(), sorted.end());
    const auto quantile = [&](double share) {
      auto level = sorted.begin();
      while ((share -= level->second) > 0 && level + 1 != sorted.end()) ++level;
      return level->first;
    };
    const double mean = std::inner_product(levels.begin(), levels.end(), chances.begin(), 0.0);
    for (const auto& [level, chance] : sorted) spread_ += chance * (level - mean) * (level - mean);
    spread_ = std::sqrt(spread_);
    temperature_ = std::max(quantile(0.2) - quantile(0.01), spread_ / 10) * gibbsTemperature;
    // Any shift gives the same objective, and this one keeps the exponentials in range.
    shift_ = sorted[0].first;
    return spread_ > 1e-9;
  }

  Trial evaluate(const AnglePoint& point) {
    onProgress_(trials_++ / budget_);
    std::vector<LayerAngles> angles;
    for (std::size_t k = 0; k < point.size(); k += 2) angles.push_back({point[k] * gammaUnit_, point[k + 1]});
    simulator_.run(angles);
    const std::span<const double> levels = simulator_.levels();
    const std::vector<double> chances = simulator_.levelChances();
    std::vector<double> slopes;
    for (const double level : levels) slopes.push_back(std::exp((shift_ - level) / temperature_));
    const double gibbs = std::inner_product(slopes.begin(), slopes.end(), chances.begin(), 1e-300),
                 mean = std::inner_product(levels.begin(), levels.end(), chances.begin(), 0.0),
                 meanWeight = meanEnergyWeight / spread_;
    for (std::size_t level = 0; level < levels.size(); ++level)
      slopes[level] = meanWeight * levels[level] - slopes[level] / gibbs;
    Trial trial{point, point, meanWeight * mean - std::log(gibbs)};
    const std::vector<LayerAngles> derivatives = simulator_.gradient(angles, slopes);
    for (std::size_t layer = 0; layer < angles.size(); ++layer) {
      trial.gradient[2 * layer] = derivatives[layer].gamma * gammaUnit_;
      trial.gradient[2 * layer + 1] = derivatives[layer].beta;
    }
    if (best_.empty() || trial.value < bestValue_) {
      best_ = angles;
      bestValue_ = trial.value;
    }
    return trial;
  }

  /// The recent steps, each with the change of the gradient over it.
  using History = std::deque<std::pair<AnglePoint, AnglePoint>>;

  static AnglePoint searchDirection(const AnglePoint& gradient, const History& history) {
    AnglePoint direction = -gradient;
    if (history.empty()) return direction * (0.1 / std::sqrt(dot(gradient, gradient)));
    std::vector<double> shares;
    for (const auto& [step, change] : history)
      direction -= shares.emplace_back(dot(step, direction) / dot(step, change)) * change;
    direction *= dot(history[0].first, history[0].second) / dot(history[0].second, history[0].second);
    for (std::size_t age = history.size(); age-- > 0;) {
      const auto& [step, change] = history[age];
      direction += (shares[age] - dot(change, direction) / dot(step, change)) * step;
    }
    return direction;
  }

  void descendFrom(const AnglePoint& start) {
    Trial present = evaluate(start);
    History history;
    while (trials_ < budget_ && dot(present.gradient, present.gradient) > 1e-12) {
      AnglePoint step = searchDirection(present.gradient, history);
      step *= std::min(1.0, 0.5 / std::abs(step).max());
      Trial next = evaluate(present.point + step);
      while (next.value > present.value + 1e-4 * dot(step, present.gradient) && trials_ < budget_ &&
             dot(step, step) > 1e-12)
        next = evaluate(present.point + (step *= 0.3));
      if (present.value - next.value < 1e-5) return;
      if (AnglePoint change = next.gradient - present.gradient; dot(step, change) > 0)
        history.emplace_front(step, std::move(change));
      if (history.size() > 12) history.pop_back();
      present = std::move(next);
    }
  }

  Simulator& simulator_;
  const std::vector<LayerAngles>& ramp_;
  llvm::function_ref<void(double)> onProgress_;
  double gammaUnit_, budget_, trials_ = 0;
  double spread_ = 0, temperature_ = 1, shift_ = 0, bestValue_ = 0;
  std::vector<LayerAngles> best_;
};

} // namespace

std::vector<LayerAngles> tunedAngles(Simulator& simulator, const std::vector<LayerAngles>& ramp,
                                     llvm::function_ref<void(double)> onProgress) {
  return AngleTuner(simulator, ramp, onProgress).tune();
}

} // namespace quboc
