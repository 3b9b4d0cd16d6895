#pragma once

#include "frontend/formats/columns.h"

#include <deque>

namespace quboc {

/// A continuous column that has left the rows. Its best value is the greatest of its candidates, or the
/// least. They may hold columns that left later.
struct RemovedColumn {
  Var column;
  std::vector<Polynomial> candidates;
  bool takesLeast = false;
  /// Its coefficient in the objective, if that does not hold its value yet.
  Number cost = 0;
};

/// Removes the continuous columns that can go exactly, from a problem over the columns.
class ContinuousRemover {
public:
  ContinuousRemover(const SourceFile& file, Problem& problem, std::span<const Column> columns);

  /// Takes each column whose removal adds no more than `allowance` terms.
  void removeAll(std::size_t allowance);
  /// Gives a step to each network of columns, whose vertices all lie on that grid.
  void findGrids();
  /// Hands the rows and the objective back to the problem.
  void finish();

  [[nodiscard]] bool isLeft(Var var) const { return isLeft_[var]; }

  std::vector<RemovedColumn> removed;
  /// By column, or zero.
  std::vector<Number> steps;

private:
  struct LooseRow {
    Family family;
    /// Without a constant.
    Polynomial left;
    Number lower, upper;
    bool isGone = false;
  };
  /// A lower or an upper limit on a column, and the row that it comes from, if any.
  struct Limit {
    Polynomial value;
    const LooseRow* row;
  };

  void addRow(Family family, Polynomial left, const Number& lower, const Number& upper);
  void addToObjective(const Polynomial& value, const Number& factor);
  const std::vector<std::size_t>& rowsOn(Var var);
  bool substitute(Var var, std::size_t allowance);
  bool project(Var var, std::size_t allowance);
  void dropDominated(std::vector<Limit>& limits, bool areUpper) const;
  [[nodiscard]] Number gridOf(std::span<const Var> network);

  const SourceFile& file_;
  Problem& problem_;
  std::span<const Column> columns_;
  /// Stand-ins, under which no product is reduced.
  std::vector<Variable> variables_;
  std::deque<LooseRow> rows_;
  std::vector<std::vector<std::size_t>> rowsOn_;
  std::vector<bool> isLeft_, isInObjectiveProduct_;
  /// The objective, with its linear terms apart, so that changing one is quick.
  std::vector<Number> costs_;
  Polynomial products_;
  std::size_t work_ = 0;
};

} // namespace quboc
