#pragma once

#include "frontend/data/data_table.h"
#include "frontend/data/values.h"
#include "ir/support/number_array.h"
#include "ir/support/printed_doubles.h"
#include "quboc/input.h"

namespace quboc {

/// Opens all the data of one compilation, and finds the names that each piece may be for. `-D` overrides
/// files.
class DataFiles {
public:
  /// A graph in a text format has a file and no value, and a table gives its value when it is asked.
  struct Candidate {
    Datum datum;
    DataTable* table = nullptr;
    bool isOverriding = false;
  };

  DataFiles(const Input& input, Surroundings surroundings, std::string_view codePage, Warnings& warnings);
  DataFiles(const DataFiles&) = delete;

  Surroundings around;
  /// In the order given.
  std::map<const Declared*, std::vector<Candidate>> sources;

  /// The files whose rows and columns are numbered from 1.
  std::set<const SourceFile*> numbered;

  const Json& keep(Json value) { return values_.emplace_back(std::move(value)); }
  /// The text of a graph may be large, so it is handed over to be freed.
  SourceFile takeGraphText(const SourceFile& file);

private:
  /// Data that a file has on the side, for a name that gets no other.
  struct Offer {
    const Declared* name;
    Datum datum;
  };

  void bind(const Declared& target, Datum datum, DataTable* table = nullptr);
  SourceFile& keep(SourceFile file);
  const Declared* lookUp(std::string_view name, const SourceFile& file, std::size_t offset);
  [[nodiscard]] std::vector<const Declared*> namesThat(llvm::function_ref<bool(const Declared&)> suit) const;
  [[nodiscard]] const Declared& onlyCandidate(const SourceFile& file, bool (*suits)(const Declared&)) const;

  // In these, `target` is the name that `-D` gave the file for, or null.
  void addFile(const File& input, const Declared* target);
  void addJson(SourceFile& file, const Declared* target, bool isInMemory);
  void addTsplib(const SourceFile& file, const Declared* target);
  void addWorkbook(const std::string& name, std::string_view bytes, const Declared* target);
  void addSheet(Sheet sheet, const Declared* target, bool isOneOfSeveral = false);
  void addGraphText(const SourceFile& file, const Declared& graph);
  void addFrame(SourceFile& file);
  void addArrays(const File& input);
  void addDefinition(const std::string& name, const std::string& text);

  [[nodiscard]] const Declared* ownerOf(const DataTable& table, bool isOneOfSeveral) const;
  void placeLooseTables();
  void placeNodeWeights(const Offer& weights);

  std::string_view codePage_;
  Warnings& warnings_;
  PrintedDoubles printedDoubles_{warnings_};
  std::deque<SourceFile> files_;
  std::deque<NumberArray> arrays_;
  std::deque<Json> values_;
  /// The tables with no name in their header, and whether each is one of a workbook's several sheets.
  std::vector<std::pair<DataTable*, bool>> looseTables_;
  /// Node weights go by the name of their graph until their param is known.
  std::vector<Offer> offers_, nodeWeights_;
  bool overriding_ = false;
};

} // namespace quboc
