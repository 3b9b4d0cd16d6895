#pragma once

#include "frontend/formats/program.h"

namespace quboc {

/// A row of a `Program` that may be violated, at a cost.
struct SoftRow {
  std::string name;
  /// What solutions call its violation, as a view into the program's file.
  std::string_view violationName;
  /// Without a constant.
  Polynomial left;
  Interval bounds;
  Number weight;
  bool isSquared = false;
  /// Whether `addViolationColumn` has given it its cost.
  bool hasColumn = false;
};

/// Gives the violation a column, so that the program sees the row while it removes continuous variables and
/// derives bounds. Returns the step that the column counts in, or zero if it is continuous.
Number addViolationColumn(const SoftRow& row, Place place, Program& program);

/// Lets the solutions of a finished program say which rows are unmet. A row without a column gets its
/// violation as a function of the variables, so that every sample has the tool's own energy. `names` has the
/// name of each column.
void defineViolations(std::span<const SoftRow> rows, std::span<const std::string_view> names,
                      Source& problem);

} // namespace quboc
