#pragma once

#include "ir/model.h"

/// How a table over integers becomes a polynomial over their bits.
namespace quboc {

/// The bits of one variable: the variables from `first` on, with these weights.
struct Code {
  Encoding encoding = Encoding::Binary;
  Var first = 0;
  std::vector<Number> weights;

  /// With `first` at 0.
  static Code of(const Variable& variable, const Options& options);

  [[nodiscard]] bool hasBitPerValue() const {
    return !weights.empty() && (encoding == Encoding::OneHot || encoding == Encoding::DomainWall);
  }
};

/// There is a code for each input of the table.
Polynomial expandTable(const Table& table, Variables variables, std::span<const Code> codes);

/// Refuses tables whose polynomials would together pass `--max-terms`, before any of those is built.
class TableBudget {
public:
  explicit TableBudget(const Options& options) : options_(options) {}

  /// Takes in the tables that are new since the last call.
  void check(const Problem& problem);

private:
  const Options& options_;
  /// Tables are only worked through once their sizes alone no longer show that they fit.
  std::size_t seen_ = 0, counted_ = 0;
  double mostCost_ = 0, cost_ = 0;
};

} // namespace quboc
