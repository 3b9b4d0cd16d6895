#include "backends/qaoa/circuit.h"

#include "ir/support/text.h"

#include <fmt/core.h>

#include <numeric>

namespace quboc {

void GateList::rotateParity(std::span<const Qubit> qubits, Angle angle) {
  for (std::size_t k = 1; k < qubits.size(); ++k) cx(qubits[k - 1], qubits[k]);
  add(Gate::Rz, qubits.back(), angle);
  for (std::size_t k = qubits.size() - 1; k > 0; --k) cx(qubits[k - 1], qubits[k]);
}

std::size_t GateList::twoQubitGates() const { return std::ranges::count(gates, Gate::Cx, &Gate::kind); }

std::string CircuitSize::describe() const {
  return fmt::format("{}, {}, depth {}{}", counted(qubits, "qubit"), counted(twoQubitGates, "two-qubit gate"),
                     depth, usedQubits < qubits ? fmt::format("; it uses {} of the qubits", usedQubits) : "");
}

std::size_t Circuit::addBlock(GateList block) {
  blocks.push_back(std::move(block));
  return blocks.size() - 1;
}

CircuitSize Circuit::size() const {
  CircuitSize size{qubits};
  std::vector<std::size_t> depths(qubits);
  for (const Step& step : steps) {
    for (const Gate& gate : blocks[step.block].gates) {
      ++depths[gate.target];
      if (gate.kind != Gate::Cx) continue;
      depths[gate.control] = depths[gate.target] = std::max(depths[gate.control] + 1, depths[gate.target]);
      ++size.twoQubitGates;
    }
  }
  for (const Qubit qubit : measured) ++depths[qubit];
  for (const std::size_t depth : depths) {
    size.usedQubits += depth > 0 ? 1 : 0;
    size.depth = std::max(size.depth, depth);
  }
  return size;
}

Circuit unrouted(const Ansatz& ansatz, std::size_t layers) {
  GateList couplings;
  for (const auto& [a, b, angle] : ansatz.couplings) couplings.rotateParity(std::array{a, b}, angle);
  Circuit circuit{ansatz.qubits, layers};
  circuit.steps.push_back({circuit.addBlock(ansatz.start)});
  const std::array round{circuit.addBlock(ansatz.fields), circuit.addBlock(std::move(couplings)),
                         circuit.addBlock(ansatz.higher), circuit.addBlock(ansatz.mixer)};
  for (std::size_t layer = 0; layer < layers; ++layer)
    for (const std::size_t block : round) circuit.steps.push_back({block, layer, block == round[0]});
  circuit.steps.push_back({circuit.addBlock(ansatz.finish)});
  circuit.measured.resize(ansatz.qubits);
  std::iota(circuit.measured.begin(), circuit.measured.end(), 0);
  return circuit;
}

} // namespace quboc
