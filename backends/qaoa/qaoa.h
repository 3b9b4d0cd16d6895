#pragma once

#include "backends/qaoa/simulator.h"
#include "backends/qubo/writers.h"

namespace quboc {

/// A state of 22 qubits takes 64 MB, and tuning holds two.
inline constexpr std::size_t simulatedStates = std::size_t{1} << 22;

/// The QAOA circuits of a compiled model, which must outlive this.
class Qaoa {
public:
  Qaoa(const ir::Qubo& model, int threads);
  Qaoa(const Qaoa&) = delete;
  Qaoa& operator=(const Qaoa&) = delete;
  ~Qaoa() = default;

  /// Those that are given, or else those of the method. Tuning falls back on the ramp where the circuit is
  /// too large to simulate, and then warns.
  [[nodiscard]] std::vector<LayerAngles> angles(const WriteOptions& options) const;
  /// With the angles left open.
  [[nodiscard]] Circuit circuit(const WriteOptions& options) const;

  /// A sample, in which bit k is variable k, with its chance.
  using Outcome = std::pair<std::uint64_t, double>;
  /// Every sample that the circuit can give. Nothing if there are more than `mostStates`.
  [[nodiscard]] std::optional<std::vector<Outcome>> simulate(std::vector<LayerAngles> angles,
                                                             std::size_t mostStates) const;

private:
  [[nodiscard]] Ansatz ansatz() const;

  std::vector<bool> isComplemented_;
  /// In the Z of the literals that the qubits hold.
  Polynomial cost_;
  PauliSum sum_;
  std::vector<MixerFactor> factors_;
  int threads_;
};

/// Fails with bad usage when the options do not agree on it.
std::size_t layerCount(const WriteOptions& options);

void writeQasm2(Emission& emission);
void writeQasm3(Emission& emission);
void writeBraket(Emission& emission);
void writePauli(Emission& emission);

} // namespace quboc
