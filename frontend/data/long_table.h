#pragma once

#include "frontend/data/declared.h"
#include "frontend/data/sheet.h"

namespace quboc {

using RowList = std::vector<const SheetRow*>;

RowList pointersTo(SheetRows rows);
/// In the order of their first rows.
std::vector<RowList> groupByColumn(std::span<const SheetRow* const> rows, std::size_t column);

/// A cell as an entry of the param: a number, or else text.
Json cellValue(const Sheet& sheet, const SheetCell& cell, const Declared& param);

/// One column of values: nested objects by the key columns, or a list when there are none.
struct LongTable {
  const Sheet& sheet;
  const Declared& param;
  std::vector<std::size_t> keys;
  std::size_t column;
  /// Whether a key may come again with the same value.
  bool mayRepeat = false;

  [[nodiscard]] Json build(SheetRows rows) const;
  /// A single value may stand once in its column, or in every row.
  [[nodiscard]] Json single(SheetRows rows, const SheetCell& head) const;

private:
  [[nodiscard]] Json nest(const RowList& rows, std::size_t depth) const;
  void refuseTotal(SheetRows rows) const;
};

} // namespace quboc
