#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace quboc {

/// A file to read, or its content. The extension of the path tells the format in both cases.
struct File {
  std::string path;
  std::optional<std::string> content = {};
};

struct Input {
  File model;
  std::vector<File> data = {};
  /// As `-D NAME=VALUE`, where the value is a number, a string, a range, JSON or a path.
  std::vector<std::pair<std::string, std::string>> definitions = {};
};

} // namespace quboc
