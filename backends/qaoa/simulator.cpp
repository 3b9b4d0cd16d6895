#include "backends/qaoa/simulator.h"

#include "ir/support/parallel.h"

#include <llvm/ADT/DenseMap.h>

#include <numeric>

namespace quboc {
namespace {

/// The simulator lists each move at each state of its group.
constexpr std::size_t simulatedMoves = 100'000'000;
constexpr std::size_t parallelStates = std::size_t{1} << 16;

std::uint64_t maskOf(Qubit qubit) { return std::uint64_t{1} << qubit; }

/// Lists the states of a factor's start, with their chances up to a factor.
class StartLister {
public:
  StartLister(const MixerFactor& factor, std::size_t most) : factor_(factor), most_(most) {
    const MixerGroup* group = factor.group;
    if (group == nullptr) {
      listCounts(0, 0, 0, 1);
    } else if (group->kind == MixerGroup::Count) {
      listCounts(0, 0, group->lower, group->upper);
    } else if (group->kind == MixerGroup::Conflicts) {
      listGreedy(greedyStart(factor), 0, 0, 1);
    } else {
      listPermutations(group->side());
    }
  }

  [[nodiscard]] bool isPastLimit() const { return states.size() > most_; }

  std::vector<std::pair<std::uint64_t, double>> states;

private:
  void listCounts(std::size_t next, std::uint64_t state, int lower, int upper) {
    const auto left = static_cast<int>(factor_.qubits.size() - next);
    if (upper < 0 || lower > left || isPastLimit()) return;
    if (left == 0) return static_cast<void>(states.emplace_back(state, 1));
    listCounts(next + 1, state, lower, upper);
    listCounts(next + 1, state | maskOf(factor_.qubits[next]), lower - 1, upper - 1);
  }

  void listGreedy(const std::vector<GreedyStep>& steps, std::size_t next, std::uint64_t state,
                  double chance) {
    if (isPastLimit()) return;
    if (next == steps.size()) return static_cast<void>(states.emplace_back(state, chance));
    const bool isFree = std::ranges::none_of(steps[next].controls, [&](Literal each) {
      return ((state & maskOf(each.var)) != 0) != each.negated;
    });
    listGreedy(steps, next + 1, state, isFree ? chance * (1 - steps[next].chance) : chance);
    if (isFree)
      listGreedy(steps, next + 1, state | maskOf(factor_.qubits[next]), chance * steps[next].chance);
  }

  void listPermutations(std::size_t side) {
    std::vector<std::size_t> columns(side);
    std::iota(columns.begin(), columns.end(), 0);
    do {
      std::uint64_t state = 0;
      for (std::size_t row = 0; row < side; ++row) state |= maskOf(factor_.qubits[row * side + columns[row]]);
      states.emplace_back(state, 1);
    } while (!isPastLimit() && std::next_permutation(columns.begin(), columns.end()));
  }

  const MixerFactor& factor_;
  std::size_t most_;
};

/// Applies cos - i sin X.
void rotatePair(std::complex<double>& a, std::complex<double>& b, double cosine, double sine) {
  const std::complex<double> old = a;
  a = {cosine * a.real() + sine * b.imag(), cosine * a.imag() - sine * b.real()};
  b = {cosine * b.real() + sine * old.imag(), cosine * b.imag() - sine * old.real()};
}

/// The imaginary part of conj(a) b.
double crossProduct(std::complex<double> a, std::complex<double> b) {
  return a.real() * b.imag() - a.imag() * b.real();
}

} // namespace

std::optional<Simulator> Simulator::create(const PauliSum& cost, std::span<const MixerFactor> factors,
                                           std::size_t mostStates, int threads) {
  if (cost.qubits() > 64) return {};
  Simulator simulator;
  simulator.threads_ = threads;
  std::size_t states = 1;
  for (const MixerFactor& factor : factors) {
    if (!simulator.addFactor(factor, mostStates / states)) return {};
    simulator.axes_.back().stride = states;
    states *= simulator.axes_.back().basis.size();
  }
  simulator.findLevels(cost, states);
  return simulator;
}

bool Simulator::addFactor(const MixerFactor& factor, std::size_t mostStates) {
  const StartLister lister(factor, mostStates);
  if (lister.isPastLimit() || lister.states.size() * factor.moves.size() > simulatedMoves) return false;
  Axis& axis = axes_.emplace_back();
  double total = 0;
  for (const auto& [state, chance] : lister.states) total += chance;
  std::vector<std::pair<std::uint64_t, double>> sorted = lister.states;
  std::sort(sorted.begin(), sorted.end());
  for (const auto& [state, chance] : sorted) {
    axis.basis.push_back(state);
    axis.start.push_back(std::sqrt(chance / total));
  }
  for (const MixerMove& move : factor.moves) {
    Rotation& rotation = rotations_.emplace_back(Rotation{axes_.size() - 1, move.strength});
    for (std::uint32_t index = 0; index < axis.basis.size(); ++index) {
      const std::uint64_t state = axis.basis[index];
      std::uint64_t partner = state;
      move.findPartner([&](Qubit qubit) { return (state & maskOf(qubit)) != 0; },
                       [&](Qubit qubit) { partner ^= maskOf(qubit); });
      if (partner > state)
        rotation.pairs.push_back(
            {index,
             static_cast<std::uint32_t>(std::ranges::lower_bound(axis.basis, partner) - axis.basis.begin())});
    }
  }
  return true;
}

std::uint64_t Simulator::basisState(std::size_t index) const {
  std::uint64_t state = 0;
  for (const Axis& axis : axes_) {
    const std::size_t length = axis.basis.size();
    state |= axis.basis[length == 2 ? index % 2 : index % length];
    index = length == 2 ? index / 2 : index / length;
  }
  return state;
}

void Simulator::findLevels(const PauliSum& cost, std::size_t states) {
  std::vector<std::uint8_t> bits(cost.qubits());
  llvm::DenseMap<std::uint64_t, std::uint32_t> numbers;
  std::uint64_t present = 0;
  double energy = 0;
  for (std::size_t index = 0; index < states; ++index) {
    const std::uint64_t next = basisState(index);
    for (std::uint64_t changed = std::exchange(present, next) ^ next; changed != 0; changed &= changed - 1)
      energy += cost.flip(std::countr_zero(changed), bits);
    const auto [entry, isNew] = numbers.try_emplace(std::bit_cast<std::uint64_t>(energy), levels_.size());
    if (isNew) levels_.push_back(energy);
    levelOf_.push_back(entry->second);
  }
}

double Simulator::layerWork() const {
  std::size_t work = size();
  for (const Rotation& rotation : rotations_)
    work += 2 * rotation.pairs.size() * (size() / axes_[rotation.axis].basis.size());
  return static_cast<double>(work);
}

template <typename Visit> double Simulator::sumOverPairs(const Rotation& rotation, Visit visit) const {
  const std::size_t stride = axes_[rotation.axis].stride, block = stride * axes_[rotation.axis].basis.size();
  // The longest of the three loops is cut into parts, in the same way on any number of threads.
  const std::array lengths{size() / block, rotation.pairs.size(), stride};
  const auto longest = std::ranges::max_element(lengths) - lengths.begin();
  const std::size_t parts = size() < parallelStates ? 1 : 8;
  std::array<double, 8> sums{};
  parallelFor(parts, threads_, [&](std::size_t part, int /*worker*/) {
    std::array<std::size_t, 3> begins{}, ends = lengths;
    begins[longest] = lengths[longest] * part / parts;
    ends[longest] = lengths[longest] * (part + 1) / parts;
    double sum = 0;
    for (std::size_t outer = begins[0]; outer < ends[0]; ++outer) {
      for (std::size_t pair = begins[1]; pair < ends[1]; ++pair) {
        const std::size_t a = outer * block + rotation.pairs[pair][0] * stride,
                          b = outer * block + rotation.pairs[pair][1] * stride;
        for (std::size_t inner = begins[2]; inner < ends[2]; ++inner) sum += visit(a + inner, b + inner);
      }
    }
    sums[part] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void Simulator::applyPhases(State& state, double gamma) const {
  State phases;
  for (const double level : levels_) phases.push_back(std::polar(1.0, -gamma * level));
  parallelRanges(size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) state[index] *= phases[levelOf_[index]];
  });
}

void Simulator::run(std::span<const LayerAngles> angles) {
  state_.resize(size());
  state_[0] = 1;
  for (const Axis& axis : axes_)
    for (std::size_t position = axis.start.size(); position-- > 0;)
      for (std::size_t inner = 0; inner < axis.stride; ++inner)
        state_[position * axis.stride + inner] = state_[inner] * axis.start[position];
  for (const auto& [gamma, beta] : angles) {
    applyPhases(state_, gamma);
    for (const Rotation& rotation : rotations_) {
      const Amplitude turn = std::polar(1.0, rotation.strength * beta);
      sumOverPairs(rotation, [state = state_.data(), turn](std::size_t a, std::size_t b) {
        rotatePair(state[a], state[b], turn.real(), turn.imag());
        return 0.0;
      });
    }
  }
}

std::vector<double> Simulator::levelChances() const {
  std::vector<double> chances(levels_.size());
  for (std::size_t index = 0; index < size(); ++index) chances[levelOf_[index]] += chanceOf(index);
  return chances;
}

/// The adjoint method: the state and the slopes times the state run backwards together.
std::vector<LayerAngles> Simulator::gradient(std::span<const LayerAngles> angles,
                                             std::span<const double> slopes) {
  State adjoint = state_;
  for (std::size_t index = 0; index < size(); ++index) adjoint[index] *= slopes[levelOf_[index]];
  std::vector<LayerAngles> derivatives(angles.size());
  for (std::size_t layer = angles.size(); layer-- > 0;) {
    for (auto rotation = rotations_.rbegin(); rotation != rotations_.rend(); ++rotation) {
      const Amplitude turn = std::polar(1.0, -rotation->strength * angles[layer].beta);
      const auto undo = [state = state_.data(), left = adjoint.data(), turn](std::size_t a, std::size_t b) {
        rotatePair(state[a], state[b], turn.real(), turn.imag());
        rotatePair(left[a], left[b], turn.real(), turn.imag());
        return crossProduct(left[a], state[b]) + crossProduct(left[b], state[a]);
      };
      derivatives[layer].beta += 2 * rotation->strength * sumOverPairs(*rotation, undo);
    }
    for (std::size_t index = 0; index < size(); ++index)
      derivatives[layer].gamma += 2 * levels_[levelOf_[index]] * crossProduct(adjoint[index], state_[index]);
    applyPhases(state_, -angles[layer].gamma);
    applyPhases(adjoint, -angles[layer].gamma);
  }
  return derivatives;
}

} // namespace quboc
