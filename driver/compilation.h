#pragma once

#include "passes/pass.h"
#include "quboc/quboc.h"
#include "solve/samples.h"

namespace quboc {

/// The sizes of the coefficients that are not zero, the offset aside.
struct CoefficientRange {
  double least = 0, greatest = 0;
  bool fitsDoubles = true;

  [[nodiscard]] double bits() const;
};

CoefficientRange coefficientRange(const Polynomial& energy, int threads);

/// What a `Result` holds.
struct Compilation {
  Options options;
  /// The files that were read, which must not be written over.
  std::vector<std::string> inputs;
  std::vector<Model> models;
  std::vector<CoefficientRange> ranges;
  Warnings warnings;
  Report report;

  [[nodiscard]] const Problem& source() const { return *models[0].source; }
  /// Fails unless the models are compiled to the end and can be decoded. `purpose` completes "cannot ...".
  void requireDecodable(std::string_view purpose) const;
};

/// Whether the model is all of a result, and has no variables left.
inline bool isSolved(const Model& model) {
  return model.problem.variables.empty() && model.hasDone("penalize") && model.run.count == 1;
}

std::string summarize(const Compilation& compilation);
Solution publish(const Problem& source, const Judged& judged);
std::string solutionText(const Solution& solution);
Answer solveModel(const Compilation& compilation, const SolveOptions& options);
Answer decodeSamples(const Compilation& compilation, const Model& model, std::span<const Sample> samples,
                     const DecodeOptions& options);
Verification verifyPromise(const Compilation& compilation, std::uint64_t seed);

/// Runs the passes from the first that is not done, quietly and with no hooks.
std::vector<Model> lowerQuietly(Model model, Options options, std::string_view stopAfter = {});

/// The model as a QUBO over bits: itself if it is one, and otherwise a copy that is kept in `storage`.
const Model& asQubo(const Model& model, std::optional<Model>& storage);

} // namespace quboc
