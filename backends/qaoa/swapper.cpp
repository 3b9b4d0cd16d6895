#include "backends/qaoa/routing.h"

#include <cmath>

namespace quboc {
namespace {

/// A swap for gates in a fixed order is priced by the distances of the next `lookaheadGates` pairs, with
/// falling weights.
constexpr std::size_t lookaheadGates = 12;
constexpr double lookaheadWeight = 3, lookaheadDecay = 0.6;

} // namespace

void Swapper::addCx(Device::Node control, Device::Node target) {
  lastCx_[control] = lastCx_[target] = list_.gates.size();
  list_.cx(control, target);
  ++twoQubitGates_;
}

void Swapper::release(Qubit qubit) {
  for (const Gate& gate : waiting_[qubit]) list_.add(gate.kind, placement.nodes[qubit], gate.angle);
  waiting_[qubit].clear();
}

void Swapper::add(const Gate& gate) {
  ++work;
  if (gate.kind != Gate::Cx) return waiting_[gate.target].push_back(gate);
  release(gate.control);
  release(gate.target);
  addCx(placement.nodes[gate.control], placement.nodes[gate.target]);
}

int Swapper::swapCost(Device::Node a, Device::Node b) const {
  if (placement.occupants[a] == Placement::vacant || placement.occupants[b] == Placement::vacant) return 2;
  return endsInCx(a, b) ? 1 : 3;
}

void Swapper::swap(Device::Node a, Device::Node b) {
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
  const auto priceOf = [&](Device::Node from, Device::Node to) {
    double price = swapper.swapCost(from, to), weight = lookaheadWeight;
    placement.exchange(from, to);
    for (const auto& [a, b] : coming.first(std::min(coming.size(), lookaheadGates))) {
      price += weight * swapper.distance(a, b);
      weight *= lookaheadDecay;
    }
    placement.exchange(from, to);
    swapper.work += lookaheadGates;
    return price;
  };
  for (const Gate& gate : list.gates) {
    if (gate.kind == Gate::Cx &&
        coming[0] != std::array{std::min(gate.control, gate.target), std::max(gate.control, gate.target)})
      coming = coming.subspan(1);
    while (gate.kind == Gate::Cx && swapper.distance(gate.control, gate.target) > 1) {
      std::tuple<double, Device::Node, Device::Node> best{HUGE_VAL, 0, 0};
      for (const int end : {0, 1}) {
        const Device::Node from = placement.nodes[coming[0][end]], goal = placement.nodes[coming[0][1 - end]];
        for (const Device::Node to : swapper.device.neighbours(from))
          if (swapper.device.distance(to, goal) < swapper.device.distance(from, goal))
            best = std::min(best, {priceOf(from, to), from, to});
      }
      swapper.swap(std::get<1>(best), std::get<2>(best));
    }
    swapper.add(gate);
  }
}

} // namespace quboc
