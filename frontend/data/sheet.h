#pragma once

#include "ir/support/json.h"

namespace quboc {

struct SheetCell {
  /// A workbook or a frame knows which cells are numbers, so their decimal mark is a point. An `Unknown`
  /// cell is a spreadsheet's error or a formula without its result, and its text says so.
  enum class Kind : std::uint8_t { Text, Number, Unknown };

  /// Without quotes, and without the spaces around it.
  std::string text;
  std::size_t offset = 0;
  Kind kind = Kind::Text;
  /// Whether only other columns show that the decimal mark is a comma.
  bool borrowsDecimalComma = false;
};

using SheetRow = std::vector<SheetCell>;
using SheetRows = std::span<const SheetRow>;

/// The cells of a table, from text, a workbook or a frame. Empty rows and columns are left out.
class Sheet {
public:
  /// What a frame knows of itself. Its index is in the first columns.
  struct Frame {
    bool hasHeader = true;
    std::size_t indexColumns = 0;
    bool isForOneName = false;
  };

  /// `delimiter` is that of a text file, and otherwise 0.
  Sheet(const SourceFile& file, std::vector<SheetRow> cells, char delimiter = 0);

  const SourceFile& file;
  /// All of one length.
  std::vector<SheetRow> rows;
  /// The name of a workbook's sheet, or of a file without its folder and extension.
  std::string title;
  std::optional<Frame> frame;
  mutable Warnings layoutWarnings;

  /// Whether it is a number under either convention for the decimal mark.
  [[nodiscard]] static bool isNumeric(const SheetCell& cell);
  /// Fails when the cell is empty, is no number, or could be two. `what` names it in the message.
  [[nodiscard]] Number number(const SheetCell& cell, std::string_view what) const;
  /// Fails on a cell that is empty or unknown.
  void requireFilled(const SheetCell& cell, std::string_view what) const;
  [[nodiscard]] Json key(const SheetCell& cell) const;
  /// In a text file, fails with "row N: message".
  [[noreturn]] void fail(const SheetCell& cell, std::string_view message, const std::string& note = {}) const;
  /// "row 3" in a text file, and otherwise the cell's address.
  [[nodiscard]] std::string placeOf(const SheetCell& cell) const;
  [[nodiscard]] bool isSpaceSeparated() const { return delimiter_ == ' '; }

private:
  char delimiter_;
  /// Whether some cell can only be read with that decimal mark.
  bool hasDecimalPoint_ = false, hasDecimalComma_ = false;
  mutable bool hasWarnedOfComma_ = false;
};

std::size_t filledCells(const SheetRow& row);
bool isAllNumeric(SheetRows rows, std::size_t column);
bool hasRepeats(SheetRows rows, std::size_t column);
std::string withoutBlanks(std::string_view text);
/// Faults past the limit.
void checkCellCount(std::size_t count);

} // namespace quboc
