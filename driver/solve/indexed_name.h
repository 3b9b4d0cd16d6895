#pragma once

#include <span>
#include <string>
#include <vector>

namespace quboc {

/// The indices of a name such as `x[3,"a,b"]`, as they stand in it. A name of any other shape has none.
std::vector<std::string_view> indicesOf(std::string_view name,
                                        std::span<const std::string> singleIndexArrays);

/// The array's name and then each index without its quotes, or just the name.
std::vector<std::string> partsOf(std::string_view name, std::span<const std::string> singleIndexArrays);

} // namespace quboc
