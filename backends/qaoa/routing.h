#pragma once

#include "backends/device/device.h"
#include "backends/qaoa/placement.h"

namespace quboc {

/// Writes one block of gates onto a device, and moves the qubits as it is told.
class Swapper {
public:
  Swapper(const Device& device, Placement& placement)
      : device(device), placement(placement), waiting_(placement.nodes.size()),
        lastCx_(device.size(), SIZE_MAX) {}

  [[nodiscard]] int distance(Qubit a, Qubit b) const {
    return device.distance(placement.nodes[a], placement.nodes[b]);
  }
  /// On the circuit's qubits. Those of a `Cx` must be neighbours.
  void add(const Gate& gate);
  /// A swap takes three `Cx`, but two with a vacant node, and one more than a `Cx` that the pair has just
  /// had.
  [[nodiscard]] int swapCost(Device::Node a, Device::Node b) const;
  void swap(Device::Node a, Device::Node b);
  [[nodiscard]] std::size_t twoQubitGates() const { return twoQubitGates_; }
  /// On the nodes.
  GateList finish();

  const Device& device;
  Placement& placement;
  /// The steps of the search for swaps.
  std::size_t work = 0;

private:
  [[nodiscard]] bool endsInCx(Device::Node a, Device::Node b) const {
    return lastCx_[a] == lastCx_[b] && lastCx_[a] != SIZE_MAX;
  }
  void addCx(Device::Node control, Device::Node target);
  void release(Qubit qubit);

  GateList list_;
  /// A qubit takes its own gates along until its next `Cx`, so that they never stand in the way of a swap.
  std::vector<std::vector<Gate>> waiting_;
  std::vector<std::size_t> lastCx_;
  std::size_t twoQubitGates_ = 0;
};

/// Each of these adds gates, and the swaps that they need.
void routeInOrder(const GateList& list, Swapper& swapper);
/// Gives up and returns false past `mostGates` two-qubit gates. It weighs `window` couplings for each swap.
bool routeCouplings(std::span<const Ansatz::Coupling> couplings, Swapper& swapper, std::size_t window,
                    std::size_t mostGates, Random& random);

/// All couplings in n^2 - 1 two-qubit gates, on a line of just the circuit's n qubits, which end reversed.
GateList parityChains(std::span<const Ansatz::Coupling> couplings, Placement& placement);

/// The circuit with every `Cx` on coupled qubits, in as few of them as a bounded search finds.
Circuit routed(const Ansatz& ansatz, std::size_t layers, const Device& device);

} // namespace quboc
