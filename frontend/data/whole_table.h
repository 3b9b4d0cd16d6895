#pragma once

#include "frontend/data/data_table.h"

namespace quboc {

/// Reads a table that is all for one name, and has no column headed by it: members, edges, a matrix, or keys
/// and then a value.
TableValue readWholeTable(const DataTable& table, const Declared& name, std::span<const KeySlot> slots,
                          const Surroundings& around);

[[noreturn]] void refuseRaggedNumbers(const Sheet& sheet);

/// Whether the first cell heads a column of values with two columns of keys, and is not a matrix's corner.
bool headsValues(SheetRows rows, const Declared& param);

} // namespace quboc
