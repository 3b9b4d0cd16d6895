#pragma once

#include "ir/support/source_file.h"

#include <set>

namespace quboc {

/// Settles whether words such as `over-time` are names or sums. `names` holds those that a list of variables
/// shows to be names, and gains the others. Where the evidence is mixed, it warns.
void findNamesWithSigns(const SourceFile& file, std::set<std::string_view>& names, Warnings& warnings);

} // namespace quboc
