#pragma once

#include "passes/pass.h"

namespace quboc {

struct Pass {
  std::string_view name, summary;
  void (*run)(Model&, PassContext&);
  /// The pass that must be done first.
  std::string_view needs;
  /// Whether `compile` runs it; null means always.
  bool (*isEnabled)(const Options&) = nullptr;
};

/// In the order in which they run.
std::span<const Pass> allPasses();
/// Fails with bad usage when there is none.
const Pass& findPass(std::string_view name);

std::size_t positionOf(std::string_view pass);
/// The position after the last pass that is done.
std::size_t progressOf(const Model& model);

/// Runs passes on every run of a model, with the hooks of the options around each.
class PassManager {
public:
  PassManager(std::vector<Model>& models, PassContext& context);

  /// Runs the enabled passes that come after the last one done, from `first` on and up to `last`.
  void runPipeline(std::string_view first, std::string_view last);
  /// Runs a pass, after those that it needs.
  void runWithPrerequisites(const Pass& pass);
  void run(const Pass& pass);

private:
  std::vector<Model>& models_;
  PassContext& context_;
};

/// Fails unless the passes that a file says are done all exist, and follow those that they need.
void checkPassesDone(const Model& model, std::string_view file);

/// Runs the passes from the first that is not done, quietly and with no hooks.
std::vector<Model> lowerQuietly(Model model, Options options, std::string_view stopAfter = {});

PassRecord measure(std::string_view name, double seconds, std::span<const Model> models);

} // namespace quboc
