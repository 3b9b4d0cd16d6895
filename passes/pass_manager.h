#pragma once

#include "passes/common/pass.h"

namespace quboc {

struct Pass {
  Stage stage;
  std::string_view summary;
  std::variant<bool (*)(Lowered&, PassContext&), bool (*)(ir::Qubo&, PassContext&)> run;
  /// Whether the target and the options call for it; null means always.
  bool (*isEnabled)(const PassContext&) = nullptr;
  /// Whether a problem has anything for it to work on; null means that any has.
  bool (*appliesTo)(const Problem&, PassContext&) = nullptr;
};

/// In the order in which they run.
std::span<const Pass> allPasses();
/// The stage of `--stop-after`, or else the last.
Stage lastStageOf(const Options& options);

/// Runs passes on every part of a result, with the hooks of the options around each.
class PassManager {
public:
  PassManager(Parts& parts, PassContext& context);

  /// Takes note of the model as it was read.
  void begin(double seconds);
  /// Runs the enabled passes that come after the model's stage and after `over`, up to `last` or the
  /// last that the target needs.
  void runPipeline(Stage over, Stage last);
  /// Runs a pass, after those that it needs.
  void runWithPrerequisites(Stage stage);
  void run(Stage stage);

private:
  template <typename Ir> bool runOn(Ir& model, bool (*pass)(Ir&, PassContext&), Stage stage);
  bool runOnQubos(bool (*pass)(ir::Qubo&, PassContext&), Stage stage);
  void record(Stage stage, double seconds);
  [[nodiscard]] std::string briefTexts() const;
  /// For `--print-after` and `--print-changed`.
  void print(Stage stage, std::string_view summary, bool changed);

  Parts& parts_;
  PassContext& context_;
  std::string printed_;
};

} // namespace quboc
