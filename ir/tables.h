#pragma once

#include "ir/problem.h"
#include <map>

/// How a table over integers becomes a polynomial over their bits.
namespace quboc {

/// The bits of one variable: the variables from `first` on, with these weights.
struct Code {
  Encoding encoding = Encoding::Binary;
  Var first = 0;
  std::vector<Number> weights;

  /// With `first` at 0.
  static Code of(const Variable& variable, const Options& options);

  /// What the bit adds to the variable's least value. The weights count positions among its values.
  [[nodiscard]] Number valueOfBit(const Variable& variable, std::size_t bit) const;
  [[nodiscard]] bool hasBitPerValue() const {
    return !weights.empty() && (encoding == Encoding::OneHot || encoding == Encoding::DomainWall);
  }
};

/// Otherwise only a bit for each value can decode to the variable.
bool isEvenlySpaced(const Variable& variable);

/// There is a code for each input of the table.
Polynomial expandTable(const Table& table, Variables variables, std::span<const Code> codes);

/// Refuses tables whose polynomials would together pass `--max-terms`. Tables over the same inputs have the
/// same monomials, so only the largest of those counts.
class TableBudget {
public:
  explicit TableBudget(const Options& options) : options_(options) {}

  void charge(const Table& table, const Polynomial& expansion);
  /// For the problem's last table, which is not expanded yet.
  void chargeLast(const Problem& problem);

private:
  void charge(const Table& table, std::size_t cost);

  const Options& options_;
  std::map<std::vector<Var>, std::size_t> costs_;
  std::size_t total_ = 0;
  /// The terms of these tables are counted only once their sizes no longer show that they fit.
  std::vector<std::size_t> waiting_;
  double mostCost_ = 0;
};

} // namespace quboc
