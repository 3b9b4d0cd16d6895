#include "backends/device/device.h"

#include "ir/support/limits.h"
#include "ir/support/object_text.h"
#include "ir/support/random.h"

#include <numeric>

namespace quboc {
namespace {

/// The steps of the search for a line through a device.
constexpr std::size_t lineSearchWork = 1'000'000;

} // namespace

std::vector<std::uint32_t> breadthFirst(std::span<const std::vector<std::uint32_t>> neighbours,
                                        std::uint32_t from, std::vector<bool>& isSeen) {
  if (isSeen[from]) return {};
  std::vector<std::uint32_t> order{from};
  isSeen[from] = true;
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const std::uint32_t neighbour : neighbours[order[next]]) {
      if (!isSeen[neighbour]) order.push_back(neighbour);
      isSeen[neighbour] = true;
    }
  }
  return order;
}

Device::Device(std::vector<Qubit> labels, std::vector<std::vector<Node>> neighbours)
    : labels_(std::move(labels)), neighbours_(std::move(neighbours)), distances_(size() * size()) {
  for (Node from = 0; from < size(); ++from) {
    std::vector<bool> isSeen(size());
    std::uint16_t* row = &distances_[from * size()];
    for (const Node node : breadthFirst(neighbours_, from, isSeen))
      for (const Node next : neighbours_[node])
        if (row[next] == 0 && next != from) row[next] = row[node] + 1;
  }
}

Device Device::line(std::vector<Qubit> labels) {
  std::vector<std::vector<Node>> neighbours(labels.size());
  for (Node node = 1; node < labels.size(); ++node) {
    neighbours[node - 1].push_back(node);
    neighbours[node].push_back(node - 1);
  }
  return {std::move(labels), std::move(neighbours)};
}

Device Device::open(const File& coupling, std::size_t qubits) {
  if (qubits > limits::routedQubits)
    fail(Status::BadInput, fmt::format("the circuit has {}, and --coupling routes up to the limit of {}",
                                       counted(qubits, "qubit"), withThousands(limits::routedQubits)));
  std::vector<Qubit> labels;
  if (coupling.path == "line" && !coupling.content) {
    labels.resize(qubits);
    std::iota(labels.begin(), labels.end(), 0);
    return line(std::move(labels));
  }
  const std::vector<std::vector<Qubit>> coupled = readCouplingFile(coupling);
  std::vector<bool> isSeen(coupled.size());
  for (Qubit from = 0; from < coupled.size(); ++from)
    if (std::vector<Qubit> part = breadthFirst(coupled, from, isSeen); part.size() > labels.size())
      labels = std::move(part);
  if (labels.size() < qubits)
    refuseFile(nameInMessages(coupling), fmt::format("the circuit has {}, but this device connects only {}",
                                                     counted(qubits, "qubit"), withThousands(labels.size())));
  // Room for any shape of placement, and for a line that passes some qubits by.
  labels.resize(std::min({labels.size(), 4 * qubits + 8, limits::routedQubits}));
  std::vector<Node> places(coupled.size(), UINT32_MAX);
  for (Node node = 0; node < labels.size(); ++node) places[labels[node]] = node;
  std::vector<std::vector<Node>> neighbours(labels.size());
  for (Node node = 0; node < labels.size(); ++node)
    for (const Qubit other : coupled[labels[node]])
      if (places[other] != UINT32_MAX) neighbours[node].push_back(places[other]);
  return {std::move(labels), std::move(neighbours)};
}

std::optional<Device> Device::findLine(std::size_t length) const {
  Random random(1);
  for (std::size_t work = 0; work < lineSearchWork; work += size()) {
    std::vector<Node> path{work == 0 ? 0 : random.below(size())};
    std::vector<bool> isOnPath(size());
    isOnPath[path[0]] = true;
    // Pósa's rotations: at a dead end, the path goes on from a neighbour that it has passed.
    for (std::size_t steps = 0; path.size() < length && steps < 20 * length; ++steps, ++work) {
      const std::span<const Node> around = neighbours(path.back());
      const std::size_t first = random.below(around.size());
      Node next = around[first];
      for (std::size_t k = 0; k < around.size() && isOnPath[next]; ++k)
        next = around[(first + k) % around.size()];
      if (!isOnPath[next]) {
        isOnPath[path.emplace_back(next)] = true;
        continue;
      }
      work += path.size() / 16;
      if (random.below(8) == 0)
        std::reverse(path.begin(), path.end());
      else if (random.below(4) == 0 && path.size() > 1)
        for (std::size_t back = random.below(std::min<std::size_t>(path.size() - 1, 6)) + 1; back > 0;
             --back) {
          isOnPath[path.back()] = false;
          path.pop_back();
        }
      else
        std::reverse(std::find(path.begin(), path.end(), next) + 1, path.end());
    }
    if (path.size() < length) continue;
    for (Node& node : path) node = label(node);
    return line(std::move(path));
  }
  return {};
}

} // namespace quboc
