#pragma once

#include "frontend/data/declared.h"
#include "frontend/data/sheet.h"

#include <map>

namespace quboc {

/// A sheet read as data: a long table with keys and then a column for each param, a matrix, a list of names
/// and values, or a list of edges or members.
class DataTable {
public:
  /// `target` is the name that `-D` gave the file for, if any.
  DataTable(const SourceFile& file, std::span<const Declared> declared, const Declared* target);

  /// The names that it has data for. It may be empty, when the table needs a target.
  [[nodiscard]] const std::vector<const Declared*>& names() const { return names_; }
  /// `arity` is the number of keys of an entry, or 0 while its index set is still to be inferred.
  Json valueOf(const Declared& name, std::size_t arity);
  void warnOfUnusedColumns(Warnings& warnings) const;
  /// For the error about a table that matches nothing.
  [[nodiscard]] std::string describeHeader() const;

private:
  using Rows = std::span<const SheetRow>;

  [[nodiscard]] const Declared* match(const SheetCell& cell) const;
  [[nodiscard]] const Declared* settingIn(const SheetRow& row) const;
  void addSettings(Rows rows);
  bool findSettings();
  bool findHeader(const Declared* target);
  [[nodiscard]] std::vector<std::size_t> keyColumns(const Declared& name, std::size_t arity);
  Json columnValue(const Declared& name, std::size_t arity);
  Json unnamedValue(const Declared& name, std::size_t arity);
  [[nodiscard]] bool isLongTable(Rows body, bool setsAreKnown) const;
  [[nodiscard]] Json matrix(Rows rows, const Declared& name) const;
  [[nodiscard]] Json members(const Declared& name) const;
  Json edges();

  Sheet sheet_;
  std::span<const Declared> declared_;
  std::map<const Declared*, const SheetRow*> settings_;
  Warnings doubts_;
  std::vector<const Declared*> names_;
  /// From the header, or the first row after the titles, on.
  Rows rows_;
  /// For each column, the name that heads it, and whether it was used.
  std::vector<const Declared*> heads_;
  std::vector<bool> used_;
};

} // namespace quboc
