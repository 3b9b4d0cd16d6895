#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace quboc {

/// A name that the model declares, with what a reader must know to find its data.
struct Declared {
  enum class Kind : std::uint8_t { Set, Param, Graph, Other };
  std::string_view name;
  Kind kind = Kind::Other;
  /// The text of each index set.
  std::vector<std::string_view> axes;
  bool hasDefault = false;
};

} // namespace quboc
