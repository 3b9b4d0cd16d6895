#pragma once

#include "ir/model.h"
#include "support/name_table.h"

namespace quboc {

/// A mathematical program as LP and MPS files state it: variables are continuous and unbounded above until
/// said otherwise, which may come last.
class Program {
public:
  struct Column {
    /// Where it first appears, as a view into the file.
    std::string_view name;
    Number lower = 0, upper = Number::infinity();
    bool isInteger = false;
    /// It is no variable of the model, if it is fixed.
    bool isHelper = false;
  };

  explicit Program(const SourceFile& file) : file_(file) {}

  LargeVector<Column> columns;
  /// Its variables are added by `finish`.
  Problem problem;

  /// Adds it if it is new.
  Var column(std::string_view name);
  [[nodiscard]] std::optional<Var> findColumn(std::string_view name) const { return positions_.find(name); }
  /// Says that `column` will soon be asked for it.
  void expectColumn(std::string_view name) const { positions_.prefetch(name); }
  /// An empty name becomes `R1`, `R2` and so on. The polynomial must be normal.
  void addRow(std::string_view name, Place place, const Polynomial& left, const Number& lower,
              const Number& upper);

  /// Derives the missing bounds, and refuses what is not a bounded integer. `mend` tells how to declare one.
  Model finish(std::string_view mend);

private:
  void deriveBounds();
  [[nodiscard]] Variable variableOf(const Column& column) const;

  const SourceFile& file_;
  NameTable positions_;
};

/// Solvers write 1e20 and more for a missing bound.
Number boundOf(const Number& written);

} // namespace quboc
