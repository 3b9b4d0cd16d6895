#pragma once

#include "frontend/data/data_table.h"

namespace quboc {

struct MatrixLayout {
  bool hasHeader = false, hasRowKeys = false;
  /// A square matrix with a header alone has its rows in the order of its columns.
  bool rowsFollowHeader = false;
  /// Whether the rows are the param's second index.
  bool isTransposed = false;
};

/// Whether the cells count up from 0 or 1, as the keys of a matrix would.
bool countsUp(std::span<const SheetCell> cells);
/// Whether a label names the second of two sets, and not the first.
bool namesSecondSet(std::string_view label, std::span<const KeySlot> slots);

MatrixLayout guessMatrixLayout(const DataTable& table, const Declared& param, std::span<const KeySlot> slots,
                               const Surroundings& around, Warnings& layoutWarnings);

/// Rows of entries: objects where there are keys, and otherwise lists.
Json readMatrix(const Sheet& sheet, SheetRows rows, const Declared& name, MatrixLayout layout);

/// A frame whose index holds the first keys, and whose header the last.
Json readWideFrame(const Sheet& sheet, const Declared& param);

} // namespace quboc
