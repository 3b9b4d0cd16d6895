#pragma once

#include "frontend/data/data_table.h"

namespace quboc {

struct MatrixLayout {
  bool hasHeader = false, hasRowKeys = false;
  /// A square matrix with a header alone has its rows in the order of its columns.
  bool rowsFollowHeader = false;
};

MatrixLayout guessMatrixLayout(const Sheet& sheet, SheetRows rows, const Declared& param,
                               std::span<const KeySlot> slots, const Symbols& symbols, Warnings& doubts);

/// Rows of entries: objects where there are keys, and otherwise lists.
Json readMatrix(const Sheet& sheet, SheetRows rows, const Declared& name, MatrixLayout layout);

/// A frame whose index holds the first keys, and whose header the last.
Json readWideFrame(const Sheet& sheet, const Declared& param);

} // namespace quboc
