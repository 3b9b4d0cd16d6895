#pragma once

#include "frontend/data/data_files.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {

/// Where the data of a name came from.
struct DataOrigin {
  std::string file, column;
  /// The headers of its keys.
  std::vector<std::string> keys;
  bool isTable = false;
  /// Whether its lists are by the numbers 1..n of the file, and not in the order of a set.
  bool isNumbered = false;
};

/// Gives each name of the model its data, from the source that fits it best.
class DataStore {
public:
  DataStore(const Input& input, const SourceFile& model, std::vector<Declared> declared, Symbols& symbols,
            std::string_view codePage, Warnings& warnings)
      : files_(input, {.declared = std::move(declared), .symbols = symbols, .otherTexts = {&model}}, codePage,
               warnings),
        symbols_(symbols), warnings_(warnings) {}

  [[nodiscard]] const Declared& declared(std::string_view name) const;
  [[nodiscard]] const Declared* findDeclared(std::string_view name) const;
  /// `sets` are a param's index sets, with null for one that is still to be inferred.
  Datum find(std::string_view name, std::span<const SetPtr> sets = {});
  std::optional<Graph> graph(std::string_view name, int threads);
  /// The cells of a column that is headed by the set and fills no param, for a set that has no other data.
  Datum findKeysHeadedBy(std::string_view set);
  /// Whether the data has text such as `01067` as a key of that set, or in that param as more than a way to
  /// write its number. With no name, whether it has so anywhere.
  bool hasKey(std::string_view name, std::string_view text);
  /// Null if no data has filled it.
  [[nodiscard]] const DataOrigin* originOf(std::string_view name) const;
  [[nodiscard]] bool hasTables() const { return !files_.around.tables.empty(); }
  void warnOfUnusedColumns();

private:
  using Candidate = DataFiles::Candidate;

  [[nodiscard]] std::vector<KeySlot> slotsOf(const Declared& name, std::span<const SetPtr> sets) const;
  /// Null if no source fits. The other two get what is to be said of the choice.
  const Candidate* choose(const Declared& name, std::span<const KeySlot> slots, Warnings& layoutWarnings,
                          std::vector<DataTable*>& passedOver);
  void publish(const Warnings& layoutWarnings);
  void collectCodes();

  DataFiles files_;
  Symbols& symbols_;
  Warnings& warnings_;
  std::map<std::string_view, DataOrigin> origins_;
  std::optional<llvm::StringMap<llvm::StringSet<>>> codes_;
};

} // namespace quboc
