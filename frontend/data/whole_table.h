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

/// Whether the first row of a table for one name is a header. Nothing when no evidence tells. `slots` are
/// the keys that its first columns hold, if it is for a param.
std::optional<bool> findHeaderEvidence(const DataTable& table, const Declared& name,
                                       std::span<const KeySlot> slots, const Surroundings& around);

/// Whether the first cell of a matrix is a label, and no key. Nothing when no evidence tells.
std::optional<bool> findCornerEvidence(const DataTable& table, const Surroundings& around);

/// Whether the first row has text over a column of numbers.
bool hasTextOverNumbers(const DataTable& table);

} // namespace quboc
