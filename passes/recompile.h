#pragma once

#include "passes/pass_manager.h"
#include "passes/qubo/as_qubo.h"

/// For the commands that need the same source under other options, or as an earlier pass left it.
namespace quboc {

/// A compilation with no hooks, whose warnings are dropped.
struct Recompilation {
  Recompilation(Lowered model, Options given);
  Recompilation(const Recompilation&) = delete;
  Recompilation& operator=(const Recompilation&) = delete;

  /// Runs the pipeline.
  Recompilation& runTo(Stage last);
  /// Runs just the passes that `model` has had, from where this is up to `last`.
  Recompilation& repeat(const Lowered& model, Stage last);
  [[nodiscard]] Lowered& lowered() { return parts.at(0); }

  Options options;
  Parts parts;
  Warnings warnings;
  Report report;
  PassContext context;
};

} // namespace quboc
