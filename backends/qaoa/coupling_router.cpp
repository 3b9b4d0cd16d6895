// The couplings commute, so each runs whenever its qubits happen to be neighbours.

#include "backends/qaoa/routing.h"

#include <llvm/ADT/DenseMap.h>

#include <cmath>
#include <numeric>

namespace quboc {
namespace {

class CouplingRouter {
public:
  CouplingRouter(std::span<const Ansatz::Coupling> couplings, Swapper& swapper, Random& random)
      : couplings_(couplings), swapper_(swapper), device_(swapper.device), placement_(swapper.placement),
        random_(random), apart_(placement_.nodes.size()), ready_(placement_.nodes.size()),
        stages_(couplings.size(), Apart) {
    // A concave measure of distance finishes the near couplings first. How much that pays varies.
    const double exponent = 0.3 + 0.7 * random.fraction();
    for (std::size_t distance = 0; distance < device_.size(); ++distance)
      strains_.push_back(distance <= 1 ? 0 : std::pow(static_cast<double>(distance - 1), exponent));
    for (std::uint32_t index = 0; index < couplings.size(); ++index) {
      apart_[couplings[index].a].push_back(index);
      apart_[couplings[index].b].push_back(index);
      queue_.push_back(index);
    }
    for (Qubit qubit = 0; qubit < apart_.size(); ++qubit) noteNeighbours(qubit);
    std::stable_sort(queue_.begin(), queue_.end(), [&](auto a, auto b) { return lengthOf(a) > lengthOf(b); });
  }

  bool run(std::size_t window, std::size_t mostGates) {
    for (std::span<const std::uint32_t> nearest; !(nearest = nextApart(window)).empty();) {
      if (swapper_.twoQubitGates() + 2 * (couplings_.size() - written_) > mostGates) return false;
      if (const Swap best = bestSwap(nearest, false); best.merit > 0) {
        swap(best);
        continue;
      }
      // No swap helps on the whole, so one coupling is seen through.
      const std::uint32_t chosen = std::ranges::min(nearest, {}, [&](auto index) { return lengthOf(index); });
      while (stages_[chosen] == Apart) swap(bestSwap({&chosen, 1}, true));
    }
    for (std::uint32_t index = 0; index < couplings_.size(); ++index) write(index);
    return swapper_.twoQubitGates() <= mostGates;
  }

private:
  /// A coupling of neighbours waits until one of them moves, since a swap of the two then shares its gates.
  enum Stage : std::uint8_t { Apart, Ready, Written };

  struct Swap {
    double merit = -HUGE_VAL;
    Device::Node from = 0, to = 0;
  };

  [[nodiscard]] Qubit otherEnd(std::uint32_t index, Qubit qubit) const {
    return couplings_[index].a == qubit ? couplings_[index].b : couplings_[index].a;
  }
  [[nodiscard]] int lengthOf(std::uint32_t index) const {
    return swapper_.distance(couplings_[index].a, couplings_[index].b);
  }

  std::span<const std::uint32_t> nextApart(std::size_t window) {
    std::size_t kept = queue_.size(), next = queue_.size();
    while (next > 0 && queue_.size() - kept < window)
      if (stages_[queue_[--next]] == Apart) queue_[--kept] = queue_[next];
    queue_.erase(queue_.begin() + static_cast<std::ptrdiff_t>(next),
                 queue_.begin() + static_cast<std::ptrdiff_t>(kept));
    return std::span(queue_).subspan(next);
  }

  void noteNeighbours(Qubit qubit) {
    std::erase_if(apart_[qubit], [&](std::uint32_t index) {
      if (stages_[index] == Apart && lengthOf(index) == 1) {
        stages_[index] = Ready;
        ready_[qubit].push_back(index);
        ready_[otherEnd(index, qubit)].push_back(index);
      }
      return stages_[index] != Apart;
    });
  }

  double gainOfMoving(Device::Node from, Device::Node to) {
    const Qubit qubit = placement_.occupants[from];
    if (qubit == Placement::vacant) return 0;
    double gain = 0;
    for (const std::uint32_t index : apart_[qubit]) {
      const Device::Node other = placement_.nodes[otherEnd(index, qubit)];
      if (stages_[index] == Apart)
        gain += strains_[device_.distance(from, other)] - strains_[device_.distance(to, other)];
    }
    swapper_.work += apart_[qubit].size() + 2;
    return gain;
  }

  [[nodiscard]] int costOf(Device::Node from, Device::Node to) const {
    const Qubit qubit = placement_.occupants[from], other = placement_.occupants[to];
    const auto isReady = [&](std::uint32_t index) { return stages_[index] == Ready; };
    for (const std::uint32_t index : ready_[qubit])
      if (isReady(index) && otherEnd(index, qubit) == other) return 1;
    if (other != Placement::vacant &&
        (std::ranges::any_of(ready_[qubit], isReady) || std::ranges::any_of(ready_[other], isReady)))
      return 3;
    return swapper_.swapCost(from, to);
  }

  /// Among the swaps that shorten one of these couplings.
  Swap bestSwap(std::span<const std::uint32_t> candidates, bool isForced) {
    Swap best;
    for (const std::uint32_t index : candidates) {
      for (const Qubit qubit : {couplings_[index].a, couplings_[index].b}) {
        const Device::Node from = placement_.nodes[qubit], goal = placement_.nodes[otherEnd(index, qubit)];
        for (const Device::Node to : device_.neighbours(from)) {
          if (device_.distance(to, goal) >= device_.distance(from, goal)) continue;
          const double gain = gainOfMoving(from, to) + gainOfMoving(to, from) - 1e-9, cost = costOf(from, to);
          const double merit = (isForced ? gain - cost / 3 : gain / cost) * (1 + 0.2 * random_.fraction());
          if (merit > best.merit) best = {merit, from, to};
        }
      }
    }
    return best;
  }

  void write(std::uint32_t index) {
    if (std::exchange(stages_[index], Written) == Written) return;
    const auto& [a, b, angle] = couplings_[index];
    for (const Gate& gate : {Gate{Gate::Cx, b, a}, Gate{Gate::Rz, b, 0, angle}, Gate{Gate::Cx, b, a}})
      swapper_.add(gate);
    ++written_;
  }

  void swap(const Swap& chosen) {
    const std::array ends{placement_.occupants[chosen.from], placement_.occupants[chosen.to]};
    const std::size_t present = ends[1] == Placement::vacant ? 1 : 2;
    for (std::size_t end = 0; end < present; ++end)
      for (const std::uint32_t index : ready_[ends[end]])
        if (otherEnd(index, ends[end]) != ends[1 - end]) write(index);
    for (const std::uint32_t index : ready_[ends[0]]) write(index);
    swapper_.swap(chosen.from, chosen.to);
    for (std::size_t end = 0; end < present; ++end) ready_[ends[end]].clear();
    for (std::size_t end = 0; end < present; ++end) noteNeighbours(ends[end]);
  }

  std::span<const Ansatz::Coupling> couplings_;
  Swapper& swapper_;
  const Device& device_;
  Placement& placement_;
  Random& random_;
  /// By qubit. Both may still list couplings that have moved on.
  std::vector<std::vector<std::uint32_t>> apart_, ready_;
  std::vector<Stage> stages_;
  /// The couplings that were nearest at the start come last.
  std::vector<std::uint32_t> queue_;
  std::vector<double> strains_;
  std::size_t written_ = 0;
};

} // namespace

bool routeCouplings(std::span<const Ansatz::Coupling> couplings, Swapper& swapper, std::size_t window,
                    std::size_t mostGates, Random& random) {
  return CouplingRouter(couplings, swapper, random).run(window, mostGates);
}

/// After Klaver and others. A qubit travels down the line as a parity with each one that it passes, which
/// takes two `Cx` a step where a swap takes three.
GateList parityChains(std::span<const Ansatz::Coupling> couplings, Placement& placement) {
  const auto size = static_cast<Device::Node>(placement.nodes.size());
  llvm::DenseMap<std::pair<Device::Node, Device::Node>, Angle> angles;
  for (const auto& [a, b, angle] : couplings)
    angles[std::minmax(placement.nodes[a], placement.nodes[b])] = angle;
  GateList list;
  for (Device::Node first = 0; first + 1 < size; ++first) {
    for (Device::Node node = 0; first + node + 1 < size; ++node) {
      list.cx(node + 1, node);
      list.cx(node, node + 1);
      if (const auto found = angles.find({first, first + node + 1}); found != angles.end())
        list.add(Gate::Rz, node, found->second);
    }
  }
  for (Device::Node node = size - 1; node > 0; --node) list.cx(node, node - 1);
  for (Device::Node node = 0; node < size / 2; ++node) placement.exchange(node, size - 1 - node);
  return list;
}

} // namespace quboc
