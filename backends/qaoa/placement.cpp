#include "backends/qaoa/placement.h"

#include <cmath>

namespace quboc {
namespace {

/// Takes the circuit and the device both in breadth-first order, which keeps partners near each other.
Placement placeInOrder(const Partners& partners, const Device& device, Random& random) {
  Placement placement{std::vector<Device::Node>(partners.size()), {}};
  std::vector<bool> isProbed(partners.size()), isSeen(partners.size());
  const std::size_t first = random.below(partners.size());
  for (std::size_t k = 0; k < partners.size(); ++k) {
    const std::vector<Qubit> reached = breadthFirst(partners, (first + k) % partners.size(), isProbed);
    if (reached.empty()) continue;
    for (const Qubit qubit : breadthFirst(partners, reached.back(), isSeen)) {
      placement.nodes[qubit] = static_cast<Device::Node>(placement.occupants.size());
      placement.occupants.push_back(qubit);
    }
  }
  placement.occupants.resize(device.size(), Placement::vacant);
  return placement;
}

} // namespace

Placement searchPlacement(const Partners& partners, const Device& device, std::size_t work, Random& random) {
  Placement placement = placeInOrder(partners, device, random);
  const auto lengthAt = [&](Device::Node a, Device::Node b) {
    int length = 0;
    for (const Device::Node node : {a, b})
      if (const Qubit qubit = placement.occupants[node]; qubit != Placement::vacant)
        for (const Qubit partner : partners[qubit]) length += device.distance(node, placement.nodes[partner]);
    return length;
  };
  std::size_t ends = 0;
  for (const std::vector<Qubit>& list : partners) ends += list.size();
  if (ends == 0) return placement;
  const std::size_t steps = work / (4 * ends / partners.size() + 8);
  // With few steps for each qubit, heat would only undo the order.
  double temperature = std::min(3.0, static_cast<double>(steps) / static_cast<double>(100 * partners.size()));
  const double cooling = std::pow(0.05, 1 / static_cast<double>(steps + 1));
  for (std::size_t step = 0; step < steps; ++step, temperature *= cooling) {
    const Qubit qubit = random.below(partners.size());
    if (partners[qubit].empty()) continue;
    const Qubit near = random.below(4) == 0 ? qubit : partners[qubit][random.below(partners[qubit].size())];
    const std::span<const Device::Node> around = device.neighbours(placement.nodes[near]);
    const Device::Node from = placement.nodes[qubit], to = around[random.below(around.size())];
    const int before = lengthAt(from, to);
    placement.exchange(from, to);
    if (const int rise = lengthAt(from, to) - before;
        rise > 0 && random.fraction() >= std::exp(-rise / temperature))
      placement.exchange(from, to);
  }
  return placement;
}

} // namespace quboc
