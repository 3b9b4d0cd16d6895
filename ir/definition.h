#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// A product of more complemented bits or spins is not multiplied out, which would give 2^n terms.
inline constexpr std::size_t expandedFactors = 4;

/// A function of a few numbers, given by its values. Many look-ups can share one.
struct ValueTable {
  /// For each argument, the values that have entries, ascending.
  std::vector<std::vector<Number>> axes;
  /// The last axis varies fastest.
  std::vector<Number> values;
  /// Where an argument is not on its axis.
  Number otherwise = 0;

  [[nodiscard]] const Number& at(std::span<const Number> arguments) const;
};

/// The functions that are no polynomials. A truth is 1 or 0.
enum class Construct : std::uint8_t {
  Within,       ///< whether the one argument lies in `bounds`
  All,          ///< whether all arguments, which are truths, are 1
  AllDifferent, ///< whether no two arguments are equal
  Max,
  Modulo,
  Lookup,
};

inline constexpr EnumNames<Construct, 6> constructNames{
    {"within", "all", "all_different", "max", "modulo", "lookup"}};

/// Gives a derived variable its value. The arguments may hold derived variables that come before it.
struct Definition {
  Construct kind = Construct::Within;
  std::vector<Polynomial> arguments;
  /// For `Max`, bounds that hold at every solution that must be kept. They take no part in its value.
  Interval bounds{-Number::infinity(), Number::infinity()};
  Number modulus = 0;
  std::shared_ptr<const ValueTable> table = {};
  Var result = 0;

  [[nodiscard]] bool isTruth() const { return kind <= Construct::AllDifferent; }
  [[nodiscard]] Number apply(std::span<const Number> values) const;
  /// With a value for each variable of the problem.
  [[nodiscard]] Number valueAt(std::span<const Number> point) const;
};

/// What a solution reports besides its variables.
struct Readout {
  struct Named {
    std::string name;
    Polynomial value;
  };
  /// The objective is the first one plus factor x value of each of these.
  struct Ranked {
    Number factor;
    Polynomial value;
  };
  std::vector<Named> outputs;
  /// The continuous variables that were removed on reading, at their best.
  std::vector<Named> continuous;
  /// The soft rows. Each is 1 where it is unmet.
  std::vector<Named> softConstraints;
  std::vector<Ranked> laterObjectives;
  /// The arrays that have one index, though their names hold commas.
  std::vector<std::string> singleIndexArrays;

  [[nodiscard]] bool empty() const {
    return outputs.empty() && continuous.empty() && softConstraints.empty() && laterObjectives.empty() &&
           singleIndexArrays.empty();
  }
};

/// With each irrational number as the exact decimal of its double. A ranked objective enters the weighted sum
/// so, since in doubles its small multiple would drown in the earlier ones.
inline Polynomial withDecimals(Polynomial polynomial) {
  const auto settle = [](Number& value) {
    if (value.isApproximate()) value = Number::parse(value.decimal()).value_or(value);
  };
  settle(polynomial.constant);
  for (Term& term : polynomial.terms) settle(term.coefficient);
  return polynomial;
}

} // namespace quboc
