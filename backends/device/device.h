#pragma once

#include "backends/device/coupling_file.h"

#include <optional>

namespace quboc {

/// A connected part of a device. Its nodes are numbered from 0, and a gate may act on neighbours either way.
class Device {
public:
  using Node = std::uint32_t;

  /// For a circuit on `qubits` qubits: a line for the path "line", and otherwise the part of a file's device
  /// that the circuit may use. Fails if there is none.
  static Device open(const File& coupling, std::size_t qubits);

  [[nodiscard]] std::size_t size() const { return labels_.size(); }
  /// The number that the device has for a node.
  [[nodiscard]] Qubit label(Node node) const { return labels_[node]; }
  [[nodiscard]] std::span<const Node> neighbours(Node node) const { return neighbours_[node]; }
  [[nodiscard]] int distance(Node a, Node b) const { return distances_[a * size() + b]; }
  /// A line of `length` of its qubits, with the nodes in that order, if a short search finds one.
  [[nodiscard]] std::optional<Device> findLine(std::size_t length) const;

private:
  Device(std::vector<Qubit> labels, std::vector<std::vector<Node>> neighbours);
  static Device line(std::vector<Qubit> labels);

  std::vector<Qubit> labels_;
  std::vector<std::vector<Node>> neighbours_;
  std::vector<std::uint16_t> distances_;
};

/// The vertices that can be reached from one, the nearest first. It marks them, and passes over marked ones.
std::vector<std::uint32_t> breadthFirst(std::span<const std::vector<std::uint32_t>> neighbours,
                                        std::uint32_t from, std::vector<bool>& isSeen);

} // namespace quboc
