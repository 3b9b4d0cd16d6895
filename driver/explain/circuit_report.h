#pragma once

#include "backends/qaoa/circuit.h"
#include "passes/compilation.h"

namespace quboc {

/// The QAOA circuit that the same options would write.
struct CircuitReport {
  CircuitSize size;
  std::vector<LayerAngles> angles;

  /// Without noise.
  struct Chances {
    double feasible = 0, optimal = 0;
  };
  /// Nothing where the circuit is too large to simulate, or is one of several.
  std::optional<Chances> chances = {};
  /// Whether `--layers` would have it simulated.
  bool isSimulatedOnRequest = false;
  std::string advice = {};
};

/// Unless an option is about the circuit, only a small one is built, and a smaller one simulated.
std::optional<CircuitReport> reportOnCircuit(const Compilation& compilation, const ir::Qubo& model,
                                             const WriteOptions& options);

/// In a line or two.
std::string describe(const CircuitReport& report);

/// Names `--mixer constraints` if that is not in use and would keep a row. Otherwise empty.
std::string adviseOnMixer(const Compilation& compilation);

} // namespace quboc
