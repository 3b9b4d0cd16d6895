#pragma once

#include "backends/qaoa/cost.h"
#include "backends/qaoa/mixer.h"

#include <complex>

namespace quboc {

/// The ideal evolution of a QAOA circuit, on just the basis states that its mixer reaches. Gamma is in the
/// inverse of the cost's unit.
class Simulator {
public:
  /// Nothing past 64 qubits, or past `mostStates` states.
  static std::optional<Simulator> create(const PauliSum& cost, std::span<const MixerFactor> factors,
                                         std::size_t mostStates, int threads);

  /// A few energies stand for many states. They are known up to a constant.
  [[nodiscard]] std::span<const double> levels() const { return levels_; }
  [[nodiscard]] std::size_t size() const { return levelOf_.size(); }
  /// Bit k is qubit k.
  [[nodiscard]] std::uint64_t basisState(std::size_t index) const;
  /// The amplitudes that one layer touches.
  [[nodiscard]] double layerWork() const;

  void run(std::span<const LayerAngles> angles);
  /// The rest is about the last run.
  [[nodiscard]] double chanceOf(std::size_t index) const { return std::norm(state_[index]); }
  [[nodiscard]] std::vector<double> levelChances() const;
  /// The derivatives by the angles of the sum of `slopes` x `levelChances`. This uses the run up.
  std::vector<LayerAngles> gradient(std::span<const LayerAngles> angles, std::span<const double> slopes);

private:
  using Amplitude = std::complex<double>;
  using State = std::vector<Amplitude>;

  /// A factor of the mixer. The state is the tensor product of these, the first varying fastest.
  struct Axis {
    std::vector<std::uint64_t> basis;
    std::vector<double> start;
    std::size_t stride = 1;
  };
  struct Rotation {
    std::size_t axis;
    double strength;
    std::vector<std::array<std::uint32_t, 2>> pairs = {};
  };

  bool addFactor(const MixerFactor& factor, std::size_t mostStates);
  void findLevels(const PauliSum& cost, std::size_t states);
  void applyPhases(State& state, double gamma) const;
  /// Calls `visit` on the indices of each pair of states, and adds up what it returns.
  template <typename Visit> double sumOverPairs(const Rotation& rotation, Visit visit) const;

  std::vector<Axis> axes_;
  std::vector<Rotation> rotations_;
  std::vector<double> levels_;
  std::vector<std::uint32_t> levelOf_;
  State state_;
  int threads_ = 1;
};

} // namespace quboc
