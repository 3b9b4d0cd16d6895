#pragma once

#include "ir/model.h"
#include "ir/support/groups.h"

#include <queue>

namespace quboc {

/// A problem over any domains and with its definitions, in doubles, arranged to tell quickly what a new value
/// of one variable changes. Threads share it. The problem must outlive it, and have no tables.
struct ValueIndex {
  struct Product {
    std::uint32_t sum, begin, size;
    double coefficient;
  };
  struct Bounds {
    double lower, upper, unit;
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

  explicit ValueIndex(const Problem& problem);

  const Problem& problem;
  /// The sums are the objective, to be minimized, then the rows, and then the arguments of the definitions.
  std::vector<double> constants;
  std::vector<Product> products;
  std::vector<Var> factors;
  std::vector<Bounds> rows;
  std::vector<Function> functions;
  std::vector<Entries> tables;
  /// For each sum that is an argument, its function.
  std::vector<std::uint32_t> owners;
  /// By variable.
  Groups<std::uint32_t> productsOf, rowsOf;
  /// By row, the free variables that it depends on.
  Groups<Var> members;
  /// Those with more than one value.
  std::vector<Var> free;

private:
  void addSum(Terms terms, const Number& constant, int sign = 1);
  void addFunctions();
  void findMembers();
};

/// A point of such a problem, with its objective and its violations kept up to date.
class ValueState {
public:
  ValueState(const ValueIndex& index, std::span<const std::int64_t> positions);

  /// For each variable, the index of its value.
  [[nodiscard]] std::span<const std::int64_t> positions() const { return positions_; }
  [[nodiscard]] double objective() const { return sums_[0]; }
  [[nodiscard]] double violation() const { return violated_.empty() ? 0 : violation_; }
  [[nodiscard]] std::span<const std::uint32_t> violatedRows() const { return violated_; }

  void set(Var var, std::int64_t position);
  /// Works everything out anew, which also clears what rounding has added up.
  void reset(std::span<const std::int64_t> positions);

  /// The terms visited so far.
  std::size_t work = 0;

private:
  [[nodiscard]] double valueOf(const ValueIndex::Product& product) const;
  [[nodiscard]] double valueOf(const ValueIndex::Function& function);
  void assign(Var var, double value);
  void noteChange(std::uint32_t sum);
  void settle();

  const ValueIndex& index_;
  std::vector<std::int64_t> positions_;
  std::vector<double> values_, sums_, violations_, sorted_;
  double violation_ = 0;
  std::vector<std::uint32_t> violated_, placeInViolated_;
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> stale_;
  std::vector<bool> isStale_;
};

} // namespace quboc
