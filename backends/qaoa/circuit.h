#pragma once

#include "backends/device/coupling_file.h"
#include "ir/algebra/monomial.h"

#include <string>
#include <vector>

namespace quboc {

/// A number, or that multiple of one of the two angles of its layer.
struct Angle {
  enum Parameter : std::uint8_t { None, Gamma, Beta };
  double factor = 0;
  Parameter parameter = None;

  Angle operator*(double by) const { return {factor * by, parameter}; }
};

/// A rotation by t is exp(-i t P / 2).
struct Gate {
  enum Kind : std::uint8_t { Rx, Ry, Rz, H, X, Cx } kind;
  Qubit target, control = 0;
  Angle angle = {};

  [[nodiscard]] bool isRotation() const { return kind <= Rz; }
};

/// Gates in time order.
struct GateList {
  std::vector<Gate> gates;

  void add(Gate::Kind kind, Qubit target, Angle angle = {}) { gates.push_back({kind, target, 0, angle}); }
  void cx(Qubit control, Qubit target) { gates.push_back({Gate::Cx, target, control}); }
  /// Rotates about the product of their Z: gathers their parity on the last one, and takes it back.
  void rotateParity(std::span<const Qubit> qubits, Angle angle);
  [[nodiscard]] std::size_t twoQubitGates() const;
};

struct LayerAngles {
  double gamma = 0, beta = 0;
};

struct CircuitSize {
  /// Of the register, and those of them that a gate acts on.
  std::size_t qubits = 0, usedQubits = 0;
  /// The depth includes the measurement.
  std::size_t twoQubitGates = 0, depth = 0;

  [[nodiscard]] std::string describe() const;
};

/// Layers repeat, so a circuit is a few blocks of gates and the order in which they run.
struct Circuit {
  struct Step {
    std::size_t block;
    /// Whose angles the gates take.
    std::size_t layer = 0;
    bool opensLayer = false;
  };

  std::size_t qubits = 0, layers = 0;
  std::vector<GateList> blocks = {};
  std::vector<Step> steps = {};
  /// The qubit that holds each variable at the end, and is measured into its classical bit.
  std::vector<Qubit> measured = {};
  /// Empty if they are left open, as inputs.
  std::vector<LayerAngles> angles = {};

  std::size_t addBlock(GateList block);
  [[nodiscard]] CircuitSize size() const;
};

/// One round of QAOA on the variables' own qubits, before it is put on a device.
struct Ansatz {
  struct Coupling {
    Qubit a, b;
    Angle angle;
  };

  std::size_t qubits = 0;
  /// The cost is the fields, the couplings in any order, and the higher terms.
  GateList start = {}, fields = {};
  std::vector<Coupling> couplings = {};
  GateList higher = {}, mixer = {}, finish = {};
};

/// For a device on which every pair of qubits is coupled.
Circuit unrouted(const Ansatz& ansatz, std::size_t layers);

} // namespace quboc
