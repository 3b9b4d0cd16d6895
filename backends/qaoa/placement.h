#pragma once

#include "backends/device/device.h"
#include "ir/support/random.h"

namespace quboc {

/// Where each qubit of a circuit is on a device. The other places hold qubits that are off.
struct Placement {
  static constexpr Qubit vacant = UINT32_MAX;

  std::vector<Device::Place> places;
  std::vector<Qubit> occupants;

  void exchange(Device::Place a, Device::Place b) {
    std::swap(occupants[a], occupants[b]);
    for (const Device::Place place : {a, b})
      if (occupants[place] != vacant) places[occupants[place]] = place;
  }
};

/// For each qubit, the others that it has gates with.
using Partners = std::vector<std::vector<Qubit>>;

/// Anneals the sum of the distances between partners, with about so much work.
Placement searchPlacement(const Partners& partners, const Device& device, std::size_t work, Random& random);

} // namespace quboc
