#pragma once

#include "passes/search/solution.h"

namespace quboc {

class Labels;
struct Samples;

/// As `Bits`, but an integer has its value.
using State = std::vector<std::int64_t>;

struct Sample {
  State state;
  std::size_t count = 1;
};

struct SampleFile {
  std::vector<Sample> samples;
  /// The order in which they were read, unless they have labels.
  std::optional<FirstBit> firstBit;
  Warnings warnings = {};
};

/// Reads a dimod sample set, counts, JSON objects or lists, a table, a solver's solution, or lines of 0 and 1
/// or of -1 and +1. A model that has kept its integers takes whole numbers for those.
SampleFile readSamples(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit);
SampleFile readSamples(const Samples& matrix, const Labels& labels, std::optional<FirstBit> firstBit);

} // namespace quboc
