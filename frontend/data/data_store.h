#pragma once

#include "frontend/data/values.h"
#include "quboc/input.h"

#include <deque>
#include <map>

namespace quboc {

/// A name that the model declares, with what a reader must know to find its data.
struct Declared {
  enum class Kind : std::uint8_t { Set, Param, Graph, Other };
  std::string_view name;
  Kind kind = Kind::Other;
  /// The names of its index sets; empty where an index is more than a name.
  std::vector<std::string_view> axes;
  bool hasDefault = false;
};

/// All the data of one run, sorted by the names that it is for. `-D` overrides files.
class DataStore {
public:
  DataStore(const Input& input, std::vector<Declared> declared, Warnings& warnings);

  [[nodiscard]] Datum find(std::string_view name) const;
  std::optional<Graph> graph(std::string_view name, Symbols& symbols);

private:
  /// A graph in a text format has a file and no value.
  void bind(const Declared& target, Datum datum);
  const Declared* lookUp(std::string_view name, const SourceFile& file, std::size_t offset);
  const SourceFile& open(const File& file);
  const Json& keep(Json value) { return values_.emplace_back(std::move(value)); }
  void addFile(const File& input);
  void addFileFor(const Declared& target, const SourceFile& file);
  void addDefinition(const std::string& name, const std::string& text);
  const Declared& onlyCandidate(const SourceFile& file, Declared::Kind kind, std::size_t axes);

  std::vector<Declared> declared_;
  Warnings& warnings_;
  std::deque<SourceFile> files_;
  std::deque<Json> values_;
  std::map<std::string_view, Datum> data_;
  bool overriding_ = false;
};

} // namespace quboc
