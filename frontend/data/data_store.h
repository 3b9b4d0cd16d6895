#pragma once

#include "frontend/data/data_table.h"
#include "frontend/data/values.h"
#include "quboc/input.h"
#include "support/number_array.h"
#include "support/printed_doubles.h"

#include <deque>
#include <map>

namespace quboc {

/// All the data of one compilation, sorted by the names that it is for. `-D` overrides files.
class DataStore {
public:
  DataStore(const Input& input, std::vector<Declared> declared, std::string_view codePage,
            Warnings& warnings);

  /// `arity` is the number of keys of an entry, or 0 while that is not known.
  Datum find(std::string_view name, std::size_t arity = 0);
  std::optional<Graph> graph(std::string_view name, Symbols& symbols, int threads);
  void warnOfUnusedColumns();

private:
  /// A graph in a text format has a file and no value, and a table gives its value when it is asked.
  struct Binding {
    Datum datum;
    DataTable* table = nullptr;
    const Declared* target = nullptr;
  };

  void bind(const Declared& target, Datum datum, DataTable* table = nullptr);
  void addTable(const SourceFile& file, const Declared* target);
  const Declared* lookUp(std::string_view name, const SourceFile& file, std::size_t offset);
  const SourceFile& open(const File& file);
  const SourceFile& keep(SourceFile file);
  const Json& keep(Json value) { return values_.emplace_back(std::move(value)); }
  void addFile(const File& input);
  void addArrays(const File& input);
  void addFileFor(const Declared& target, const SourceFile& file);
  void addDefinition(const std::string& name, const std::string& text);
  const Declared& onlyCandidate(const SourceFile& file, Declared::Kind kind, std::size_t axes);

  std::vector<Declared> declared_;
  std::string_view codePage_;
  Warnings& warnings_;
  PrintedDoubles printedDoubles_{warnings_};
  std::deque<SourceFile> files_;
  std::deque<NumberArray> arrays_;
  std::deque<Json> values_;
  std::deque<DataTable> tables_;
  std::map<std::string_view, Binding> data_;
  bool overriding_ = false;
};

} // namespace quboc
