#pragma once

#include "passes/common/pass.h"
#include "passes/dumps.h"

namespace quboc {

struct Pass {
  Stage stage;
  std::string_view summary;
  void (*run)(Model&, PassContext&);
  /// Whether `compile` runs it; null means always.
  bool (*isEnabled)(const Options&) = nullptr;
  /// Whether a problem has anything for it to work on; null means that any has.
  bool (*appliesTo)(const Problem&, const Options&) = nullptr;
};

/// In the order in which they run.
std::span<const Pass> allPasses();

/// The stage of `--stop-after`, or else the last.
Stage lastStageOf(const Options& options);

/// Runs passes on every part of a result, with the hooks of the options around each.
class PassManager {
public:
  PassManager(std::vector<Model>& models, PassContext& context)
      : models_(models), context_(context), dumps_(context.options) {}

  /// Takes note of the model as it was read.
  void begin(double seconds);
  /// Runs the enabled passes that come after the model's stage and after `over`, up to `last`.
  void runPipeline(Stage over, Stage last);
  /// Runs a pass, after those that it needs.
  void runWithPrerequisites(Stage stage);
  void run(Stage stage);

private:
  void record(Stage stage, double seconds);

  std::vector<Model>& models_;
  PassContext& context_;
  Dumps dumps_;
};

/// Runs the passes from the first that is not done, with no warnings and no hooks.
std::vector<Model> lowerQuietly(Model model, Options options, Stage last = Stage::Fit);

/// The model as a QUBO over bits: itself if it is one, and otherwise a copy that is kept in `storage`.
const Model& asQubo(const Model& model, std::optional<Model>& storage);

} // namespace quboc
