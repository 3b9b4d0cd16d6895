// After one layer, the mean of a term depends only on the terms that touch its qubits. For couplings, Ozaeta,
// van Dam and McMahon give it in closed form. For higher terms it is sampled.

#include "backends/qaoa/angles.h"

#include "ir/support/random.h"

#include <boost/math/tools/minima.hpp>
#include <llvm/ADT/DenseMap.h>

#include <complex>
#include <numbers>

namespace quboc {
namespace {

/// The range of gamma times the typical field that is searched for one layer.
constexpr double leastGammaField = 0.002, greatestGammaField = 1.5;
/// Past this many products for each gamma, the mean energy is estimated from some of the terms.
constexpr double angleProbeWork = 2e6;
constexpr double angleProbeDraws = 8000;

constexpr std::size_t mostProbedDegree = 6;

/// The mean energy at one gamma. Entry [k][t] is the factor of cos(2 beta)^(k - t) sin(2 beta)^t.
struct BetaProfile {
  std::array<std::array<double, mostProbedDegree + 1>, mostProbedDegree + 1> factors{};

  [[nodiscard]] double at(double beta) const {
    const double cosine = std::cos(2 * beta), sine = std::sin(2 * beta);
    double energy = 0;
    for (std::size_t degree = 1; degree <= mostProbedDegree; ++degree) {
      double sum = 0, power = 1;
      for (std::size_t sines = 0; sines <= degree; ++sines, power *= sine)
        sum = sum * cosine + factors[degree][sines] * power;
      energy += sum;
    }
    return energy;
  }
};

/// A term that stands for others, with their weight.
struct WeightedTerm {
  std::size_t term;
  double weight;
};

/// Draws terms in proportion to their sizes, evenly spaced, until their work fills the budget.
template <typename Work>
std::vector<WeightedTerm> drawTerms(const PauliSum& cost, double mostDraws, Work workOf) {
  double total = 0, work = 0;
  for (std::size_t term = 0; term < cost.size(); ++term) {
    total += std::abs(cost.coefficient(term));
    work += std::abs(cost.coefficient(term)) * workOf(term);
  }
  const double spacing = std::max(work / angleProbeWork, total / mostDraws);
  std::vector<WeightedTerm> drawn;
  Random random(1);
  double reached = 0, next = spacing * random.fraction();
  for (std::size_t term = 0, stratum = 1; term < cost.size(); ++term)
    for (reached += std::abs(cost.coefficient(term)); next < reached;
         next = spacing * (static_cast<double>(stratum++) + random.fraction()))
      drawn.push_back({term, std::copysign(spacing, cost.coefficient(term))});
  return drawn;
}

class ClosedForm {
public:
  explicit ClosedForm(const PauliSum& cost) : cost_(cost), slots_(cost.qubits(), SIZE_MAX) {
    const auto workOf = [&](std::size_t term) {
      double neighbours = 0;
      for (const Qubit qubit : cost.support(term))
        neighbours += static_cast<double>(cost.termsOn(qubit).size());
      return neighbours;
    };
    double work = 0;
    for (std::size_t term = 0; term < cost.size(); ++term) work += workOf(term);
    intern(0);
    if (work > angleProbeWork)
      for (const auto& [term, weight] : drawTerms(cost, HUGE_VAL, workOf)) addProbe(term, weight);
    else
      for (std::size_t term = 0; term < cost.size(); ++term) addProbe(term, cost.coefficient(term));
  }

  BetaProfile operator()(double gamma) const {
    std::vector<std::complex<double>> turns;
    for (const double value : values_) turns.push_back(std::polar(1.0, 2 * gamma * value));
    BetaProfile profile;
    for (const Probe& probe : probes_) {
      double first = 1, second = 1, difference = 1, sum = 1;
      for (const auto& [a, b] : probe.neighbours) {
        const double cosines = turns[a].real() * turns[b].real(), sines = turns[a].imag() * turns[b].imag();
        first *= turns[a].real();
        second *= turns[b].real();
        difference *= cosines + sines;
        sum *= cosines - sines;
      }
      const double own = probe.weight * turns[probe.own].imag();
      if (probe.isField) {
        profile.factors[1][1] += own * first;
      } else {
        profile.factors[2][1] += own * (first + second);
        profile.factors[2][2] += probe.weight * (difference - sum) / 2;
      }
    }
    return profile;
  }

private:
  struct Probe {
    double weight;
    std::uint32_t own;
    bool isField;
    /// The fields of the term's qubits, and then their couplings to each other qubit.
    std::vector<std::array<std::uint32_t, 2>> neighbours = {{0, 0}};
  };

  /// Few coefficients differ, so each gets its sine once.
  std::uint32_t intern(double value) {
    const auto [entry, isNew] = numbers_.try_emplace(std::bit_cast<std::uint64_t>(value), values_.size());
    if (isNew) values_.push_back(value);
    return entry->second;
  }

  void addProbe(std::size_t term, double weight) {
    const std::span<const Qubit> ends = cost_.support(term);
    Probe& probe = probes_.emplace_back(Probe{weight, intern(cost_.coefficient(term)), ends.size() == 1});
    std::vector<Qubit> met;
    for (std::size_t end = 0; end < ends.size(); ++end) {
      for (const std::uint32_t other : cost_.termsOn(ends[end])) {
        if (other == term) continue;
        std::size_t slot = 0;
        if (const std::span<const Qubit> pair = cost_.support(other); pair.size() == 2) {
          const Qubit neighbour = pair[pair[0] == ends[end] ? 1 : 0];
          if (slots_[neighbour] == SIZE_MAX) {
            slots_[met.emplace_back(neighbour)] = probe.neighbours.size();
            probe.neighbours.emplace_back();
          }
          slot = slots_[neighbour];
        }
        probe.neighbours[slot][end] = intern(cost_.coefficient(other));
      }
    }
    for (const Qubit neighbour : met) slots_[neighbour] = SIZE_MAX;
  }

  const PauliSum& cost_;
  std::vector<std::size_t> slots_;
  std::vector<double> values_;
  llvm::DenseMap<std::uint64_t, std::uint32_t> numbers_;
  std::vector<Probe> probes_;
};

/// Fixes the qubits outside a term at random, which leaves a circuit on the term's own qubits.
class SampledForm {
public:
  explicit SampledForm(const PauliSum& cost) {
    const auto workOf = [&](std::size_t term) {
      const std::span<const Qubit> support = cost.support(term);
      if (support.size() > mostProbedDegree) return 0.0;
      const auto states = static_cast<double>(1U << support.size());
      return states * (states + static_cast<double>(cost.termsOn(support[0]).size()) / 16);
    };
    Random random(2);
    std::vector<std::uint8_t> bits(cost.qubits());
    for (const auto& [term, weight] : drawTerms(cost, angleProbeDraws, workOf)) {
      const std::span<const Qubit> support = cost.support(term);
      if (support.size() > mostProbedDegree) continue;
      for (const Qubit qubit : support)
        for (const std::uint32_t other : cost.termsOn(qubit))
          for (const Qubit each : cost.support(other)) bits[each] = random.next() & 1U;
      for (const Qubit qubit : support) bits[qubit] = 0;
      std::vector<double> energies(std::size_t{1} << support.size());
      for (std::size_t step = 1, state = 0; step < energies.size(); ++step) {
        const double before = energies[state];
        state ^= std::size_t{1} << std::countr_zero(step);
        energies[state] = before + cost.flip(support[std::countr_zero(step)], bits);
      }
      probes_.emplace_back(weight, std::move(energies));
    }
  }

  BetaProfile operator()(double gamma) const {
    BetaProfile profile;
    std::vector<std::complex<double>> state;
    for (const auto& [weight, energies] : probes_) {
      state.clear();
      for (const double energy : energies) state.push_back(std::polar(1.0, -gamma * energy));
      // The mixer takes each Z to Z cos + Y sin, and a Y is i Z after a flip.
      for (std::size_t flipped = 1; flipped < state.size(); ++flipped) {
        std::complex<double> mean = 0;
        for (std::size_t bits = 0; bits < state.size(); ++bits)
          mean +=
              std::conj(state[bits ^ flipped]) * (std::popcount(bits) % 2 == 0 ? state[bits] : -state[bits]);
        const int sines = std::popcount(flipped);
        const std::array turned{mean.real(), -mean.imag(), -mean.real(), mean.imag()};
        profile.factors[std::countr_zero(state.size())][sines] +=
            weight * turned[sines % 4] / static_cast<double>(state.size());
      }
    }
    return profile;
  }

private:
  std::vector<std::pair<double, std::vector<double>>> probes_;
};

/// The least of `function` between `low` and `high`: the best point of a grid, and then the best near it.
template <typename Function>
std::pair<double, double> minimizeOver(double low, double high, int steps, Function function) {
  const double step = (high - low) / steps;
  std::pair best{high, function(high)};
  for (int k = 1; k < steps; ++k)
    if (const double value = function(high - k * step); value < best.second) best = {high - k * step, value};
  boost::uintmax_t iterations = 12;
  const auto refined = boost::math::tools::brent_find_minima(
      function, best.first - step, std::min(best.first + step, high), 16, iterations);
  return refined.second < best.second ? refined : best;
}

} // namespace

LayerAngles bestSingleLayer(const PauliSum& cost) {
  const std::size_t degree = cost.size() == 0 ? 1 : cost.support(cost.size() - 1).size();
  const std::function<BetaProfile(double)> profileAt =
      degree <= 2 ? std::function<BetaProfile(double)>(ClosedForm(cost)) : SampledForm(cost);
  const double field = cost.typicalField();
  const auto bestBeta = [&](double logGamma) {
    const BetaProfile profile = profileAt(std::exp(logGamma) / field);
    return minimizeOver(-std::numbers::pi / 2, 0, 64, [&](double beta) { return profile.at(beta); });
  };
  const auto [logGamma, energy] = minimizeOver(std::log(leastGammaField), std::log(greatestGammaField), 32,
                                               [&](double point) { return bestBeta(point).second; });
  // With nothing to probe, these are the best angles for a lone term.
  if (energy >= 0) return {std::numbers::pi / 4 / field, -std::numbers::pi / 4 / static_cast<double>(degree)};
  return {std::exp(logGamma) / field, bestBeta(logGamma).first};
}

} // namespace quboc
