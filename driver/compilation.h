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
  /// For the summary.
  std::vector<std::string> notes;
  /// The warnings that a compiled file is not as exact as it says, which `decode` repeats.
  Warnings doubts;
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
Answer decodeSamples(const Compilation& compilation, const Model& model, const SampleFile& file,
                     const DecodeOptions& options);
Verification verifyPromise(const Compilation& compilation, std::uint64_t seed);

/// A warning if the samples have clearly lower energies when their bits are mirrored, and otherwise nothing.
std::string doubtBitOrder(const Model& model, std::span<const Sample> samples, FirstBit taken);

/// After the passes: measures the coefficients, and marks what doubles cannot hold as not exact.
void audit(Compilation& compilation, PassContext& context);
/// Names `--precision` only if a trial shows that it would help.
std::string adviseOnWideNumbers(const Model& model, const Options& options);
/// Says so of each of these options that found nothing to act on, and of passes to print that did not run.
void reportIdleOptions(Compilation& compilation, std::span<const OptionSpec* const> fresh);

/// The model as a QUBO over bits: itself if it is one, and otherwise a copy that is kept in `storage`.
const Model& asQubo(const Model& model, std::optional<Model>& storage);

} // namespace quboc
