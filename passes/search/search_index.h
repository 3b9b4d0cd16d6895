#pragma once

#include "passes/search/quadratic_form.h"

namespace quboc {

/// A problem in doubles, arranged by variable for `MoveEvaluator`. Threads share it. The problem must outlive
/// it, have its rows listed, and have no tables.
///
/// Its sums are the rows, then what the quadratic form lacks of the objective, and then the arguments of the
/// definitions. The objective is minimized, and has no constant.
struct SearchIndex {
  static constexpr std::uint32_t none = UINT32_MAX;

  /// A term that holds a variable.
  struct Occurrence {
    std::uint32_t sum;
    /// Its entry in `factors`, or `none` for a linear term.
    std::uint32_t product;
    double coefficient;
  };
  struct Bounds {
    double lower, upper;
    /// One over the greatest coefficient, which makes the violations of rows comparable.
    double unit;
  };
  struct Function {
    const Definition* definition;
    /// The sum that is its first argument.
    std::uint32_t first;
    double lower, upper, modulus;
    std::uint32_t table = 0;
    /// For an `all_different` that only has to hold: its value is then 1 less the number of clashes.
    bool isGraded = false;
  };
  struct Entries {
    std::vector<std::vector<double>> axes;
    std::vector<double> values;
    double otherwise;
  };

  explicit SearchIndex(const Problem& problem);

  [[nodiscard]] std::uint32_t objectiveSum() const { return static_cast<std::uint32_t>(rows.size()); }

  const Problem& problem;
  bool isOverBits;
  QuadraticForm objective;
  LargeVector<Bounds> rows;
  /// By variable, in the order of the sums.
  Groups<Occurrence> occurrences;
  Groups<Var> factors;
  /// For each product, how many different variables it has.
  std::vector<std::uint32_t> factorCounts;
  /// By row, the free variables that it depends on.
  Groups<Var> members;
  /// Unless `isOverBits`: the free variables with more than one value, and the rows that depend on each.
  std::vector<Var> movable;
  Groups<std::uint32_t> rowsOf;

  std::vector<Function> functions;
  std::vector<Entries> tables;
  /// For each sum that is an argument, its constant and its function.
  std::vector<std::pair<double, std::uint32_t>> arguments;
  std::size_t termCount = 0;

private:
  /// Calls `visit(sum, terms, sign)`.
  template <typename Visit> void forEachSum(Visit visit) const;
  void addOccurrences();
  void addFunctions();
  void findMembers();
  void findMovable();
};

} // namespace quboc
