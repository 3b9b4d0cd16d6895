#pragma once

#include "quboc/input.h"
#include "quboc/options.h"

#pragma GCC visibility push(default)

namespace quboc {

/// An error or a warning.
struct CheckMessage {
  std::string severity, message, file;
  /// From 1, and 0 where there is none. In a workbook, they are those of the cell.
  std::size_t line = 0, column = 0;
  std::string sheet = {};
  std::vector<std::string> notes = {};
  /// As the command line prints it.
  std::string text = {};
};

/// What a set, a param or a graph holds, and where that came from.
struct CheckedData {
  /// The kind is "set", "param" or "graph".
  std::string name, kind;
  /// The file is empty where the model itself gives the values, and the column where no header names them.
  std::string file = {}, column = {};
  std::vector<std::string> keyColumns = {};
  /// Of a set that no data names: the param whose keys it is.
  std::string keysOf = {};
  /// The number of members, entries or edges, and of a graph's nodes.
  std::size_t size = 0, nodes = 0;
  /// The first few as JSON, and for an array their indices.
  std::vector<std::string> values = {}, indices = {};
};

struct Check {
  std::vector<CheckMessage> diagnostics;
  std::vector<CheckedData> data;

  /// Whether no diagnostic is an error.
  [[nodiscard]] bool passed() const;
  /// The data, as a table.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
};

/// Reads a model and its data without compiling. Bad input is among the diagnostics, and is not thrown.
/// With no data at all, it passes over what needs some.
Check check(const Input& input, const Options& options = {});

} // namespace quboc

#pragma GCC visibility pop
