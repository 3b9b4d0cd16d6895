#pragma once

#include "ir/support/source_file.h"
#include "ir/support/text.h"
#include "quboc/quboc.h"

/// A solution as CSV with the columns name, index1, ..., value.
namespace quboc {

inline bool isTablePath(std::string_view path) { return lowercase(path).ends_with(".csv"); }

std::string solutionTable(const Solution& solution);

struct SolutionRow {
  /// The name and the indices, without the empty ones at the end.
  std::vector<std::string> parts;
  std::string value;
  std::size_t offset = 0, valueOffset = 0;
  /// Whether it is from a table with semicolons, in which 0,5 is a half.
  bool hasDecimalComma = false;
};

/// Also as a spreadsheet saves it again: with other delimiters, or with more columns.
std::vector<SolutionRow> readSolutionTable(const SourceFile& file);

} // namespace quboc
