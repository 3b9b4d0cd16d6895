#pragma once

#include "frontend/formats/continuous.h"
#include "ir/support/name_table.h"

#include <map>

namespace quboc {

/// A mathematical program as LP and MPS files state it, in which what a column is may come last.
class Program {
public:
  explicit Program(const SourceFile& file) : file_(file) {}

  LargeVector<Column> columns;
  /// Its variables are added by `finish`.
  Problem problem;

  /// Adds it if it is new.
  Var column(std::string_view name);
  /// For a name that does not stand in the file. `at` is a view into it.
  void nameColumn(Var var, std::string name, std::string_view at);
  [[nodiscard]] std::optional<Var> findColumn(std::string_view name) const { return positions_.find(name); }
  /// Says that `column` will soon be asked for it.
  void expectColumn(std::string_view name) const { positions_.prefetch(name); }
  /// An empty name becomes `R1`, `R2` and so on. The polynomial must be normal.
  void addRow(std::string_view name, Place place, const Polynomial& left, const Number& lower,
              const Number& upper);

  /// A row that must hold only where the literal does. `at` is a view into the file.
  void addIndicator(std::string_view name, std::string_view at, Literal condition, Polynomial left,
                    Interval bounds);

  /// The literal must hold wherever the row does.
  void addConverse(std::string_view name, std::string_view at, Literal consequence, Polynomial left,
                   Interval bounds);

  /// At most one member is not zero, or with `isSecondKind`, two that are neighbours by their weights.
  struct OrderedSet {
    std::string_view name, at;
    bool isSecondKind = false;
    std::vector<std::pair<Number, Var>> members = {};
  };
  std::vector<OrderedSet> orderedSets;

  /// Removes the continuous columns or puts them on the grid of `step`, unless that is zero, and derives the
  /// missing bounds. `mend` tells how to declare an integer.
  Source finish(const Number& step, std::string_view mend);

private:
  /// It need not hold where the guard, a sum of truths, is 1 or more.
  struct GuardedRow {
    std::string name;
    std::string_view at;
    Polynomial left;
    Interval bounds;
    Polynomial guard;
  };

  [[nodiscard]] std::string nameOf(Var var) const;
  [[nodiscard]] Place placeOf(std::string_view part) const { return file_.place(file_.offsetOf(part)); }
  Var addBit(std::string name, std::string_view at);
  void expandSemicontinuous();
  void expandOrderedSet(OrderedSet& set);
  void negateRow(const GuardedRow& row);
  void linearizeGuardedRows();
  void roundBounds();
  void removeContinuous(const Number& step, std::string_view mend);
  void boundColumns(std::span<Column> bounded, const Constraints& conditional = {}) const;
  void makeDiscrete(const Number& step, std::string_view mend);
  [[nodiscard]] Variable variableOf(Var var) const;
  void decodeContinuous(std::vector<Polynomial> images, Source& lowered) const;

  const SourceFile& file_;
  NameTable positions_;
  std::vector<GuardedRow> guardedRows_;
  /// Each must fail unless its guard holds.
  std::vector<GuardedRow> negatedRows_;
  /// Of the columns whose names do not stand in the file.
  std::map<Var, std::string> ownNames_;
  std::vector<RemovedColumn> removed_;
  /// These columns count the steps of a real.
  std::map<Var, std::shared_ptr<const ValueSet>> grids_;
};

/// Solvers write 1e20 and more for a missing bound.
Number boundOf(const Number& written);

} // namespace quboc
