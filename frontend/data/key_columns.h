#pragma once

#include "frontend/data/data_table.h"

namespace quboc {

/// How well a column suits the param that heads it, from the worst up. Of several, the best fills it.
enum class Fit : std::uint8_t {
  Never, ///< it holds the keys of its table
  LikelyKey,
  WrongKeys, ///< the table's keys are repeated, or are not of the param's sets
  Unsupported,
  Good
};

/// Where a long table has the keys of one param.
struct KeyColumns {
  /// One for each key, or none if the rows fill the set in order.
  std::vector<std::size_t> columns;
  /// How many keys have no column.
  std::size_t missing = 0;
  /// Whether the table also has a param with other keys, so that these may come again with the same value.
  bool mayRepeat = false;
  Fit fit = Fit::Good;
  std::string warning, mend = "if it holds keys, rename it, or give the param's own column with 'column'";
};

KeyColumns findKeyColumns(const DataTable& table, const Declared& param, std::span<const KeySlot> slots,
                          const Surroundings& around);

} // namespace quboc
