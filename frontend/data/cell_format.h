#pragma once

#include "frontend/data/sheet.h"

namespace quboc {

/// What a workbook's number format makes of a number. Only a date, a time or leading zeros change its
/// meaning.
class CellFormat {
public:
  CellFormat() = default;
  /// `code` is empty for a format that is built in.
  CellFormat(std::int64_t id, std::string_view code);

  /// The cell as it would be in a CSV file, but with every digit.
  [[nodiscard]] SheetCell cell(std::string_view stored, bool countsFrom1904) const;

private:
  bool hasDate_ = false, hasTime_ = false;
  std::size_t leastDigits_ = 0;
};

} // namespace quboc
