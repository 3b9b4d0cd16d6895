#pragma once

#include "ir/algebra/coupling_statistics.h"
#include "passes/pass_manager.h"

namespace quboc {

/// What a `Result` holds.
struct Compilation {
  Options options;
  /// The files that were read, which must not be written over.
  std::vector<std::string> inputs;
  Parts parts;
  std::vector<CoefficientRange> ranges;
  Warnings warnings;
  /// The same, as `Result` hands them out.
  std::vector<std::string> warningTexts;
  /// For the summary.
  std::vector<std::string> notes;
  /// The warnings that a compiled file is not as exact as it says, which `decode` repeats.
  Warnings exactnessWarnings;
  Report report;
  /// In the objective's units, every change of the objective is a multiple of this. Zero if it is constant.
  Number objectiveStep;

  /// What `reweigh` goes on from. It is a `copyUnsorted`.
  struct Checkpoint {
    ir::Qubo weighed;
    Report report;
    Warnings warnings;
  };
  std::shared_ptr<const Checkpoint> checkpoint;

  [[nodiscard]] const Source& source() const { return *parts[0]->source; }
  /// Fails unless there is such a part.
  [[nodiscard]] AnyStage part(std::size_t index) const;
  /// Fails unless the source was kept. `purpose` completes "cannot ...".
  void requireDecodable(std::string_view purpose) const;
  /// All parts. Fails as `requireDecodable` does, or if constraints are left.
  std::span<const ir::Qubo> finishedQubos(std::string_view purpose) const;
};

/// Whether the model is all of a result, and has no variables left.
inline bool isSolved(AnyStage model) {
  return model->problem.variables.empty() && model.isFinished() && model.run().count == 1;
}

} // namespace quboc
