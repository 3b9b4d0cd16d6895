#include "backends/qaoa/swapper.h"

#include "ir/support/tuning.h"

#include <cmath>

namespace quboc {

void Swapper::addCx(Device::Place control, Device::Place target) {
  lastCx_[control] = lastCx_[target] = list_.gates.size();
  list_.cx(control, target);
  ++twoQubitGates_;
}

void Swapper::release(Qubit qubit) {
  for (const Gate& gate : waiting_[qubit]) list_.add(gate.kind, placement.places[qubit], gate.angle);
  waiting_[qubit].clear();
}

void Swapper::add(const Gate& gate) {
  ++work;
  if (gate.kind != Gate::Cx) return waiting_[gate.target].push_back(gate);
  release(gate.control);
  release(gate.target);
  addCx(placement.places[gate.control], placement.places[gate.target]);
}

int Swapper::swapCost(Device::Place a, Device::Place b) const {
  if (placement.occupants[a] == Placement::vacant || placement.occupants[b] == Placement::vacant) return 2;
  return endsInCx(a, b) ? 1 : 3;
}

void Swapper::swap(Device::Place a, Device::Place b) {
  const int cost = swapCost(a, b);
  if (cost == 1) {
    // The first of the three cancels that one, whose place the second takes.
    Gate& last = list_.gates[lastCx_[a]];
    std::swap(last.control, last.target);
    addCx(last.target, last.control);
  } else {
    if (placement.occupants[a] == Placement::vacant) std::swap(a, b);
    addCx(a, b);
    addCx(b, a);
    if (cost == 3) addCx(a, b);
  }
  placement.exchange(a, b);
}

GateList Swapper::finish() {
  for (Qubit qubit = 0; qubit < waiting_.size(); ++qubit) release(qubit);
  return std::move(list_);
}

void routeInOrder(const GateList& list, Swapper& swapper) {
  std::vector<std::array<Qubit, 2>> pairs;
  for (const Gate& gate : list.gates)
    if (const std::array pair{std::min(gate.control, gate.target), std::max(gate.control, gate.target)};
        gate.kind == Gate::Cx && (pairs.empty() || pairs.back() != pair))
      pairs.push_back(pair);
  Placement& placement = swapper.placement;
  std::span<const std::array<Qubit, 2>> coming = pairs;
  const auto priceOf = [&](Device::Place from, Device::Place to) {
    double price = swapper.swapCost(from, to), weight = tuning::lookaheadWeight;
    placement.exchange(from, to);
    for (const auto& [a, b] : coming.first(std::min(coming.size(), tuning::lookaheadGates))) {
      price += weight * swapper.distance(a, b);
      weight *= tuning::lookaheadDecay;
    }
    placement.exchange(from, to);
    swapper.work += tuning::lookaheadGates;
    return price;
  };
  for (const Gate& gate : list.gates) {
    if (gate.kind == Gate::Cx &&
        coming[0] != std::array{std::min(gate.control, gate.target), std::max(gate.control, gate.target)})
      coming = coming.subspan(1);
    while (gate.kind == Gate::Cx && swapper.distance(gate.control, gate.target) > 1) {
      std::tuple<double, Device::Place, Device::Place> best{HUGE_VAL, 0, 0};
      for (const int end : {0, 1}) {
        const Device::Place from = placement.places[coming[0][end]],
                            goal = placement.places[coming[0][1 - end]];
        for (const Device::Place to : swapper.device.neighbours(from))
          if (swapper.device.distance(to, goal) < swapper.device.distance(from, goal))
            best = std::min(best, {priceOf(from, to), from, to});
      }
      swapper.swap(std::get<1>(best), std::get<2>(best));
    }
    swapper.add(gate);
  }
}

} // namespace quboc
