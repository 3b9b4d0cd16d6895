#pragma once

#include "ir/problem.h"
#include "ir/support/output.h"

namespace quboc {

/// Whether it needs no quotes.
bool isBareLabel(std::string_view label);
/// The name, in quotes if it needs them.
std::string spelled(std::string_view name);
void printNumber(const Number& number, Output& out);

/// Writes the variables, sums and blocks of one problem as IR text.
class SumPrinter {
public:
  explicit SumPrinter(const Problem& problem);

  [[nodiscard]] const std::string& name(Var var) const { return names_[var]; }
  void printSum(Terms terms, const Number& constant, Output& out) const;
  void printObjective(Output& out) const;

private:
  void printProduct(const MatrixProduct& product, Output& out) const;

  const Problem& problem_;
  std::vector<std::string> names_;
};

} // namespace quboc
