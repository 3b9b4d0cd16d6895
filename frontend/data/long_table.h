#pragma once

#include "frontend/data/sheet.h"
#include "support/json.h"

#include <span>

namespace quboc {

/// One column of values: nested objects by the key columns, or a list when there are none.
struct LongTable {
  using RowList = std::vector<const SheetRow*>;

  const Sheet& sheet;
  std::vector<std::size_t> keys;
  std::size_t column;
  std::string what;
  bool holdsText = false;

  Json build(std::span<const SheetRow> rows);
  [[nodiscard]] Json entry(const SheetRow& row) const;

private:
  [[nodiscard]] Json nest(const RowList& rows, std::size_t depth) const;
  void refuseTotal(std::span<const SheetRow> rows) const;
};

Json keyOf(const Sheet& sheet, const SheetCell& cell);

/// A single value may stand once in its column, or in every row.
Json scalarOf(const LongTable& table, std::span<const SheetRow> rows, const SheetCell& head);

} // namespace quboc
