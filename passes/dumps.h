#pragma once

#include "ir/model.h"

namespace quboc {

/// Prints the IR between passes, for `--print-after` and `--print-changed`.
class Dumps {
public:
  explicit Dumps(const Options& options) : options_(options) {}

  /// A pass that is not asked for by name is printed only if it changed something.
  void print(Stage stage, std::string_view summary, std::span<const Model> models);

private:
  const Options& options_;
  std::string previous_;
};

} // namespace quboc
