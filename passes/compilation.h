#pragma once

#include "ir/algebra/coupling_statistics.h"
#include "passes/pass_manager.h"

namespace quboc {

/// What a `Result` holds.
struct Compilation {
  Options options;
  /// The files that were read, which must not be written over.
  std::vector<std::string> inputs;
  std::vector<Model> models;
  std::vector<CoefficientRange> ranges;
  Warnings warnings;
  /// For the summary.
  std::vector<std::string> notes;
  /// The warnings that a compiled file is not as exact as it says, which `decode` repeats.
  Warnings exactnessWarnings;
  Report report;
  /// In the objective's units, every change of the objective is a multiple of this. Zero if it is constant.
  Number objectiveStep;

  /// What `reweigh` goes on from. Its pairs are yet to be sorted.
  struct Checkpoint {
    Model weighed;
    Report report;
    Warnings warnings;
  };
  std::shared_ptr<const Checkpoint> checkpoint;

  [[nodiscard]] const Problem& source() const { return *models[0].source; }
  /// Fails unless there is such a part.
  [[nodiscard]] const Model& part(std::size_t index) const;
  /// Fails unless the models are compiled to the end and can be decoded. `purpose` completes "cannot ...".
  void requireDecodable(std::string_view purpose) const;
};

/// Whether the model is all of a result, and has no variables left.
inline bool isSolved(const Model& model) {
  return model.problem.variables.empty() && model.hasRun(Stage::Penalize) && model.run.count == 1;
}

} // namespace quboc
