#pragma once

#include "backends/qaoa/placement.h"

namespace quboc {

/// Writes one block of gates onto a device, and moves the qubits as it is told.
class Swapper {
public:
  Swapper(const Device& device, Placement& placement)
      : device(device), placement(placement), waiting_(placement.places.size()),
        lastCx_(device.size(), SIZE_MAX) {}

  [[nodiscard]] int distance(Qubit a, Qubit b) const {
    return device.distance(placement.places[a], placement.places[b]);
  }
  /// On the circuit's qubits. Those of a `Cx` must be neighbours.
  void add(const Gate& gate);
  /// A swap takes three `Cx`, but two with a vacant place, and one more than a `Cx` that the pair has just
  /// had.
  [[nodiscard]] int swapCost(Device::Place a, Device::Place b) const;
  void swap(Device::Place a, Device::Place b);
  [[nodiscard]] std::size_t twoQubitGates() const { return twoQubitGates_; }
  /// On the places.
  GateList finish();

  const Device& device;
  Placement& placement;
  /// The steps of the search for swaps.
  std::size_t work = 0;

private:
  [[nodiscard]] bool endsInCx(Device::Place a, Device::Place b) const {
    return lastCx_[a] == lastCx_[b] && lastCx_[a] != SIZE_MAX;
  }
  void addCx(Device::Place control, Device::Place target);
  void release(Qubit qubit);

  GateList list_;
  /// A qubit takes its own gates along until its next `Cx`, so that they never stand in the way of a swap.
  std::vector<std::vector<Gate>> waiting_;
  std::vector<std::size_t> lastCx_;
  std::size_t twoQubitGates_ = 0;
};

/// Each of these adds gates, and the swaps that they need.
void routeInOrder(const GateList& list, Swapper& swapper);
/// Gives up and returns false past so many two-qubit gates. It weighs `window` couplings for each swap.
bool routeCouplings(std::span<const Ansatz::Coupling> couplings, Swapper& swapper, std::size_t window,
                    std::size_t mostGates, Random& random);

/// All couplings in n^2 - 1 two-qubit gates, on a line of just the circuit's n qubits, which end reversed.
GateList parityChains(std::span<const Ansatz::Coupling> couplings, Placement& placement);

} // namespace quboc
