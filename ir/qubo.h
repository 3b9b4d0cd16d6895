#pragma once

#include "ir/lowered.h"
#include "ir/mixer.h"

#include <variant>

namespace quboc {

/// One of several files that make up a result, counted from 1.
struct Part {
  std::uint32_t index = 1, count = 1;
};

// The public API has a `Qubo` too, of plain arrays.
namespace ir {

/// A model from `weigh` on. Its objective is the energy. Each row has a weight and its proof, and stays a
/// constraint until `penalize` moves it into the energy, or `mixer` leaves it to the target.
struct Qubo : Lowered {
  /// The rows that have become penalties. They have no terms, and `problem.constraints` knows their names.
  RowSet penalties = {};
  Proof proof = {};
  /// The rows that the target enforces itself. While there are any, no pass removes or renumbers a variable.
  std::vector<MixerGroup> mixer = {};
  /// The part of `scale` that fits the coefficients into a device's ranges.
  Number deviceFactor = 1;
  /// The optimum is the minimum over several alternative QUBOs, the runs. A run is the sum of its components.
  Part run = {}, component = {};

  [[nodiscard]] bool hasPenalties() const { return penalties.rowCount() > 0; }
  /// As `Constraints::listRows`. The rows keep their weights and their certificates.
  void listRows();
  /// Multiplies the objective, the weights and the proof by `factor`, to make the energy's unit finer.
  void refineUnit(const Number& factor);
  /// Multiplies the finished energy alone.
  void scaleForDevice(const Number& factor);
};

} // namespace ir

/// A view of a `Lowered` or of a `Qubo`, for code that serves every stage.
class AnyStage {
public:
  AnyStage(const Lowered& model) : lowered_(&model) {}
  AnyStage(const ir::Qubo& model) : lowered_(&model), qubo_(&model) {}

  const Lowered& operator*() const { return *lowered_; }
  const Lowered* operator->() const { return lowered_; }
  /// Null before `weigh`.
  [[nodiscard]] const ir::Qubo* qubo() const { return qubo_; }
  /// Whether no constraint is left.
  [[nodiscard]] bool isFinished() const { return lowered_->hasRun(Stage::Penalize); }
  [[nodiscard]] Part run() const { return qubo_ != nullptr ? qubo_->run : Part(); }
  [[nodiscard]] Part component() const { return qubo_ != nullptr ? qubo_->component : Part(); }

private:
  const Lowered* lowered_;
  const ir::Qubo* qubo_ = nullptr;
};

/// What a compilation has reached: one `Lowered`, or from `weigh` on, a `Qubo` for each run or component.
class Parts {
public:
  Parts() = default;
  explicit Parts(Lowered model) : models_(std::move(model)) {}
  /// A model that has not been weighed is kept as a `Lowered`, as a reader of files needs.
  explicit Parts(ir::Qubo model);

  [[nodiscard]] std::size_t size() const { return std::max<std::size_t>(qubos().size(), 1); }
  AnyStage operator[](std::size_t index) const;
  Lowered& at(std::size_t index);
  /// Both are empty before `weigh`.
  [[nodiscard]] std::span<const ir::Qubo> qubos() const;
  std::span<ir::Qubo> qubos();
  /// Makes a `Lowered` a `Qubo` first.
  std::vector<ir::Qubo>& toQubos();

private:
  std::variant<Lowered, std::vector<ir::Qubo>> models_;
};

} // namespace quboc
