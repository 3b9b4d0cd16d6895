#pragma once

#include <string>
#include <string_view>

namespace quboc {

/// The lines that differ, marked with `-` and `+`, and one line around them. `@@` stands for those left out.
std::string diffLines(std::string_view before, std::string_view after);

} // namespace quboc
