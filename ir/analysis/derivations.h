#pragma once

#include "ir/algebra/interval.h"
#include "ir/problem.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

#include <deque>

namespace quboc {

/// The most values that get a bit each under `all_different` or in a look-up, where other forms are far
/// worse.
inline constexpr std::int64_t mostValueBits = 1024;

/// The free variables that something depends on, ascending, without those that have only one value.
using Support = llvm::SmallVector<Var, 4>;

/// What follows from the definitions and the variables' domains alone, and so holds at every point. It
/// keeps up with a problem that grows.
class Derivations {
public:
  explicit Derivations(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] const Variable& variable(Var var) const { return problem_.variables[var]; }
  [[nodiscard]] bool isDerived(Var var) const { return variable(var).domain == Domain::Derived; }
  [[nodiscard]] bool hasDerived(Terms terms) const;
  const Definition& definition(Var var) { return problem_.definitions[factsOf(var).index]; }

  Interval range(Var var);
  Interval range(Terms terms);
  Interval range(const Polynomial& polynomial) {
    return shifted(range(polynomial.terms), polynomial.constant);
  }
  /// Every value is a multiple of this. Zero where a number is irrational, and for no terms.
  Number grid(Var var) { return isDerived(var) ? factsOf(var).grid : 1; }
  Number grid(Terms terms);
  /// Its values differ by multiples of this. For a constant it is 1.
  Number spacing(const Polynomial& polynomial) {
    return polynomial.terms.empty() ? 1 : grid(polynomial.terms);
  }
  bool isRational(const Polynomial& polynomial);
  /// Whether its values can only be 0 and 1.
  bool isTruth(Var var);
  bool isTruth(const Polynomial& polynomial);

  /// Nothing when it has more variables than a table may have bits.
  std::optional<Support> support(std::span<const Polynomial> polynomials);
  std::optional<Support> support(const Polynomial& polynomial) { return support({&polynomial, 1}); }
  [[nodiscard]] double pointCount(std::span<const Var> inputs) const;
  /// Calls `visit` with the polynomials' values at each point of their support. The first input varies
  /// fastest.
  void forEachPoint(std::span<const Polynomial> polynomials, std::span<const Var> inputs,
                    llvm::function_ref<void(std::span<const Number>)> visit);
  std::vector<Number> valuesAtPoints(const Polynomial& polynomial, std::span<const Var> inputs);
  /// The polynomials' values at one point of their support.
  std::vector<Number> valuesAt(std::span<const Polynomial> polynomials, std::span<const Var> inputs,
                               std::span<const Number> point);
  /// All values of a rational polynomial and perhaps more, ascending. Nothing when they are more than `most`.
  std::optional<std::vector<Number>> possibleValues(const Polynomial& polynomial, std::size_t most);

  /// Faults at an argument that does not suit its construct, which the IR's verifier cannot see.
  void checkArguments();

  /// Bounds on a definition's value, from those on its arguments.
  Interval rangeOf(const Definition& definition, std::span<const Interval> arguments);

private:
  struct Facts {
    std::size_t index = 0;
    Interval range = {};
    Number grid = 1;
    std::optional<Support> support = {};
  };
  struct TableFacts {
    Interval range;
    Number grid;
    /// Keeps its address from being used again.
    std::shared_ptr<const ValueTable> table;
  };

  const Facts& factsOf(Var var);
  const TableFacts& factsOf(const std::shared_ptr<const ValueTable>& table);
  /// Puts every free variable at its least value, and returns the definitions to work out, in order.
  llvm::SmallVector<const Definition*, 8> preparePoint(std::span<const Polynomial> polynomials);
  Number gridOf(const Definition& definition);
  std::optional<std::vector<Number>> valuesOfVariable(Var var, std::size_t most);

  const Problem& problem_;
  std::deque<Facts> facts_;
  llvm::DenseMap<Var, const Facts*> byResult_;
  llvm::DenseMap<const ValueTable*, TableFacts> tables_;
  std::vector<Number> point_;
};

/// The values of the polynomial below the range, and those above it. A side that has none is empty.
std::array<Interval, 2> sidesOutside(const Polynomial& value, const Interval& range,
                                     Derivations& derivations);
inline std::array<Interval, 2> sidesOutside(const Definition& within, Derivations& derivations) {
  return sidesOutside(within.arguments[0], within.bounds, derivations);
}

/// Turns the tables of a problem into look-ups, for the passes that know only those.
void redefineTables(Problem& problem);

} // namespace quboc
