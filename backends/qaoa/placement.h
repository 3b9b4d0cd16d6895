#pragma once

#include "backends/device/device.h"
#include "ir/support/random.h"

namespace quboc {

/// Where each qubit of a circuit is on a device. The other nodes hold qubits that are off.
struct Placement {
  static constexpr Qubit vacant = UINT32_MAX;

  std::vector<Device::Node> nodes;
  std::vector<Qubit> occupants;

  void exchange(Device::Node a, Device::Node b) {
    std::swap(occupants[a], occupants[b]);
    for (const Device::Node node : {a, b})
      if (occupants[node] != vacant) nodes[occupants[node]] = node;
  }
};

/// For each qubit, the others that it has gates with.
using Partners = std::vector<std::vector<Qubit>>;

/// Anneals the sum of the distances between partners, in about `work` steps.
Placement searchPlacement(const Partners& partners, const Device& device, std::size_t work, Random& random);

} // namespace quboc
