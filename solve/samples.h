#pragma once

#include "search/solution.h"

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
  /// A further spelling, past those of the variables, is a label that samples may have and that is passed
  /// over.
  Labels(Variables variables, std::span<const std::string> otherSpellings);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] bool isName(std::string_view label) const { return positions_.count(label) > 0; }
  /// The variable of a name, or `size()` for one to pass over. Faults if there is none.
  [[nodiscard]] Var find(const std::string& label) const;
  /// The variable of each label, or `size()` for one to pass over. Faults unless they name every variable
  /// once.
  [[nodiscard]] std::vector<Var> resolve(std::span<const std::string> labels) const;
  /// Faults unless it is the number of variables.
  void checkWidth(std::size_t width) const;

private:
  std::vector<std::string> names_;
  llvm::StringMap<Var> positions_;
};

struct SampleFile {
  std::vector<Sample> samples;
  /// The order in which they were read, unless they have labels.
  std::optional<FirstBit> firstBit;
  Warnings warnings = {};
};

/// Reads a dimod sample set, counts, JSON objects or lists, a table, a solver's solution, or lines of 0 and 1
/// or of -1 and +1.
SampleFile readSamples(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit);

} // namespace quboc
