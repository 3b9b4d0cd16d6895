// A ramp is an anneal in a few steps: gamma grows from zero as beta falls to it. The start is the highest
// state of the mixer, so beta is negative, to end in a low state of the cost.

#include "backends/qaoa/angles.h"
#include "ir/support/random.h"

#include <cmath>

namespace quboc {
namespace {

/// These constants are fitted on the seeds 100 to 111 of tests/bench/qaoa_models.py.
/// A ramp under the X mixer ends at these multiples of the best angles for one layer.
constexpr double rampGammaFactor = 3.6, rampBetaFactor = 2.6;
/// Past these, for gamma times the typical field and for beta, its steps are too coarse for an anneal.
constexpr double greatestRampField = 1.55, greatestRampBeta = 0.75;
/// Under any other mixer, the ramp's greatest beta, and its greatest gamma times the field of the moves.
constexpr double mixerBeta = 0.62, mixerGammaField = 1.4;
/// The terms visited to measure the field of the moves, to about a percent.
constexpr std::size_t mixerFieldWork = 500'000;

void setTypicalState(const MixerFactor& factor, Random& random, std::vector<std::uint8_t>& bits) {
  const MixerGroup* group = factor.group;
  if (group == nullptr) {
    bits[factor.qubits[0]] = random.next() & 1U;
  } else if (group->kind == MixerGroup::Conflicts) {
    const Qubit* qubit = factor.qubits.data();
    for (const auto& [controls, chance] : greedyStart(factor))
      bits[*qubit++] = random.fraction() < chance && std::ranges::none_of(controls, [&](Literal each) {
                         return (bits[each.var] != 0) != each.negated;
                       });
  } else {
    const bool isGrid = group->kind == MixerGroup::Permutation;
    std::vector<std::size_t> order(isGrid ? group->side() : factor.qubits.size());
    for (std::size_t k = 0; k < order.size(); ++k) order[k] = std::exchange(order[random.below(k + 1)], k);
    for (const Qubit qubit : factor.qubits) bits[qubit] = 0;
    for (std::size_t k = 0; k < (isGrid ? order.size() : group->upper); ++k)
      bits[factor.qubits[isGrid ? k * order.size() + order[k] : order[k]]] = 1;
  }
}

/// Half the root mean square of what the mixer's moves change the energy by. For flips it is a field.
double fieldOverMoves(const PauliSum& cost, std::span<const MixerFactor> factors) {
  Random random(1);
  std::vector<std::uint8_t> bits(cost.qubits());
  double squares = 0, count = 0;
  llvm::SmallVector<Qubit, 4> changed;
  for (std::size_t work = 0; work < mixerFieldWork; work += cost.qubits()) {
    for (const MixerFactor& factor : factors) setTypicalState(factor, random, bits);
    for (const MixerFactor& factor : factors) {
      for (const MixerMove& move : factor.moves) {
        changed.clear();
        move.findPartner([&](Qubit qubit) { return bits[qubit] != 0; },
                         [&](Qubit qubit) { changed.push_back(qubit); });
        double change = 0;
        for (const Qubit qubit : changed) {
          change += cost.flip(qubit, bits);
          work += cost.termsOn(qubit).size();
        }
        for (const Qubit qubit : changed) bits[qubit] ^= 1U;
        squares += change * change;
        count += changed.empty() ? 0 : 1;
      }
    }
  }
  return squares > 0 ? std::sqrt(squares / count) / 2 : cost.typicalField();
}

} // namespace

std::vector<LayerAngles> rampAngles(const PauliSum& cost, std::span<const MixerFactor> factors,
                                    std::size_t layers) {
  LayerAngles ends;
  if (factors.empty() || factors[0].group == nullptr) {
    const LayerAngles best = bestSingleLayer(cost);
    if (layers == 1) return {best};
    ends = {
        std::min(rampGammaFactor * best.gamma, std::max(best.gamma, greatestRampField / cost.typicalField())),
        std::max(rampBetaFactor * best.beta, -greatestRampBeta)};
  } else {
    ends = {mixerGammaField / fieldOverMoves(cost, factors), -mixerBeta};
  }
  std::vector<LayerAngles> angles;
  for (std::size_t layer = 0; layer < layers; ++layer) {
    const double progress = (static_cast<double>(layer) + 0.5) / static_cast<double>(layers);
    angles.push_back({ends.gamma * progress, ends.beta * (1 - progress)});
  }
  return angles;
}

} // namespace quboc
