#pragma once

#include "ir/analysis/derivations.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {

/// Adds definitions to a problem. Each function takes normal polynomials and returns the construct's value as
/// one: a constant where the ranges settle it, plain terms where it has two bits at most, and otherwise a
/// derived variable, which equal constructs share. The arguments must be rational.
class DefinitionBuilder : public Derivations {
public:
  explicit DefinitionBuilder(Problem& problem) : Derivations(problem), problem_(problem) {}

  /// Of the variables that are added next.
  std::uint32_t line = 0;

  Polynomial within(Polynomial value, const Interval& bounds);
  Polynomial all(std::vector<Polynomial> truths);
  Polynomial any(std::vector<Polynomial> truths);
  Polynomial allDifferent(std::vector<Polynomial> values);
  Polynomial max(std::vector<Polynomial> values);
  /// The modulus is positive.
  Polynomial remainder(Polynomial value, const Number& modulus);
  Polynomial lookup(std::vector<Polynomial> arguments, std::shared_ptr<const ValueTable> table);

private:
  Polynomial define(Definition definition);
  /// The arguments of a value that is one variable of that kind, and otherwise the value.
  std::vector<Polynomial> flattened(std::vector<Polynomial> values, Construct kind);

  Problem& problem_;
  llvm::StringMap<Var> known_;
  llvm::DenseMap<Var, std::size_t> depths_;
};

/// 1 - truth.
Polynomial negation(Polynomial truth);
/// a - b, in normal form.
Polynomial difference(Polynomial a, const Polynomial& b);
/// The variable that the polynomial is, if it is just one.
std::optional<Var> soleVariable(const Polynomial& polynomial);
/// The same text for the same terms.
std::string keyOf(Terms terms);
/// The polynomial over bits and spins that has these values, of which the first input's vary fastest.
Polynomial interpolateOver(std::vector<Number> values, std::span<const Var> inputs, Variables variables);

} // namespace quboc
