#pragma once

#include "frontend/data/declared.h"
#include "frontend/data/set.h"
#include "frontend/data/sheet.h"

#include <deque>
#include <map>
#include <set>

namespace quboc {

/// One key of a param's entries. The parts of a tuple have no names.
struct KeySlot {
  std::string_view set, index;
  /// Null while the set is still to be inferred.
  SetPtr members;

  /// Whether the set is known, and holds this.
  [[nodiscard]] bool holds(std::string_view text, const Symbols& symbols) const;
};

/// What a table gave for one name.
struct TableValue {
  Json value;
  /// The headers of its column and of its keys, where it has any.
  std::string column = {};
  std::vector<std::string> keys = {};
  Warnings layoutWarnings = {};
};

struct Surroundings;

/// A sheet read as data: a long table with keys and a column for each param, a list of names and values, or
/// a table that is all for one name.
class DataTable {
public:
  /// `target` is the name that `-D` gave the table for, if any.
  DataTable(Sheet sheet, const Surroundings& around, const Declared* target);

  /// The names that it may have data for. It is empty when the table needs a target.
  [[nodiscard]] const std::vector<const Declared*>& names() const { return names_; }
  [[nodiscard]] const Sheet& sheet() const { return sheet_; }
  /// The first row after the titles, and those below it.
  [[nodiscard]] const SheetRow& top() const { return rows_[0]; }
  [[nodiscard]] SheetRows body() const { return rows_.subspan(1); }
  /// The column of each name that heads one.
  [[nodiscard]] const std::map<const Declared*, std::size_t>& columns() const { return columns_; }
  [[nodiscard]] const Declared* paramAt(std::size_t column) const;

  TableValue valueOf(const Declared& name, std::span<const KeySlot> slots);
  /// The distinct cells of a column, as a set's members.
  TableValue distinctCells(std::size_t column);
  /// Makes the whole table the data of that name.
  void giveTo(const Declared& name);
  /// The column does not fill the param that heads it.
  void release(const Declared& param) { released_.insert(columns_.at(&param)); }
  void warnOfUnusedColumns(Warnings& warnings) const;
  /// For the error about a table that matches nothing.
  [[nodiscard]] std::string describeHeader() const;

private:
  [[nodiscard]] const Declared* match(const SheetCell& cell) const;
  [[nodiscard]] const Declared* settingIn(const SheetRow& row) const;
  void addSettings(SheetRows rows);
  bool findSettings();
  bool findHeader();
  void matchColumns();
  void skipTitles();
  TableValue columnValue(const Declared& name, std::span<const KeySlot> slots);

  Sheet sheet_;
  const Surroundings& around_;
  const Declared* target_;
  std::map<const Declared*, const SheetRow*> settings_;
  std::vector<const Declared*> names_;
  SheetRows rows_;
  std::map<const Declared*, std::size_t> columns_;
  std::set<std::size_t> keyColumns_, released_;
};

/// The model and the rest of its data, which are the evidence for how to read a table.
struct Surroundings {
  std::vector<Declared> declared;
  const Symbols& symbols;
  std::deque<DataTable> tables = {};
  /// The model, and the JSON.
  std::vector<const SourceFile*> otherTexts = {};
  std::set<const Declared*> givenOutsideTables = {};
};

} // namespace quboc
