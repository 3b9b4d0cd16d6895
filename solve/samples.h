#pragma once

#include "solve/solution.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {

struct Sample {
  Bits bits;
  std::size_t count = 1;
};

/// Finds variables by the labels that solvers give them: their names, other spellings of those, or their
/// positions.
class Labels {
public:
  Labels(Variables variables, std::span<const std::string> otherSpellings);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] bool isName(std::string_view label) const { return positions_.count(label) > 0; }
  /// The variable of each label. Faults unless they name every variable once.
  [[nodiscard]] std::vector<Var> resolve(std::span<const std::string> labels) const;
  /// Faults unless it is the number of variables.
  void checkWidth(std::size_t width) const;

private:
  std::vector<std::string> names_;
  llvm::StringMap<Var> positions_;
};

/// Reads a dimod sample set, Qiskit counts, JSON objects or lists, or lines of 0 and 1 or of -1 and +1.
std::vector<Sample> readSamples(const SourceFile& file, const Labels& labels);

} // namespace quboc
