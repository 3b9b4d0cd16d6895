#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace quboc {

/// Numbers in the caller's memory, which count as nested lists. They are read during `compile`, and not kept.
struct DataArray {
  /// The set, param or graph that they are for. A graph may have two members, "nodes" and "edges".
  std::string name, member;
  /// No length is zero, and the last axis varies fastest.
  std::vector<std::size_t> shape;
  /// A floating-point number counts as its shortest decimal.
  std::variant<std::span<const std::int64_t>, std::span<const double>, std::span<const float>> values;
};

/// A file to read, or its content. The extension of the path tells the format in both cases.
struct File {
  std::string path;
  std::optional<std::string> content = {};
  /// As data, in place of any text. They are all for one name, and messages call them by the path.
  std::vector<DataArray> arrays = {};
};

struct Input {
  File model;
  std::vector<File> data = {};
  /// As `-D NAME=VALUE`, where the value is a number, a string, a range, JSON or a path.
  std::vector<std::pair<std::string, std::string>> definitions = {};
};

} // namespace quboc
