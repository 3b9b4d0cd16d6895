#pragma once

#include "support/json.h"

namespace quboc {

struct SheetCell {
  /// Without quotes, and without the spaces around it.
  std::string text;
  std::size_t offset = 0;
};

using SheetRow = std::vector<SheetCell>;

/// The cells of a CSV or TSV file as a spreadsheet saved it. Empty rows and columns are left out.
class Sheet {
public:
  explicit Sheet(const SourceFile& file);

  const SourceFile& file;
  /// All of one length.
  std::vector<SheetRow> rows;

  /// Whether it is a number under either convention for the decimal mark.
  [[nodiscard]] static bool isNumeric(const SheetCell& cell);
  /// Fails when the cell is empty, is no number, or could be two. `what` names it in the message.
  [[nodiscard]] Number number(const SheetCell& cell, std::string_view what) const;
  /// Fails with "row N: message".
  [[noreturn]] void fail(const SheetCell& cell, std::string_view message, const std::string& note = {}) const;
  [[nodiscard]] std::uint32_t rowNumber(const SheetCell& cell) const { return file.place(cell.offset).line; }

private:
  char delimiter_ = ',';
  /// Whether some cell can only be read with that decimal mark.
  bool hasDecimalPoint_ = false, hasDecimalComma_ = false;
};

std::size_t filledCells(const SheetRow& row);

} // namespace quboc
