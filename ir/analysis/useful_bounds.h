#pragma once

#include "ir/algebra/interval.h"

/// Bounds for variables that were declared without them. Past the point from which no row and no comparison
/// can gain any more, going further only costs.
namespace quboc {

/// For each variable, an upper bound on direction x its value. It is minus infinity while nothing asks for
/// more, and infinity where there is no end.
class UsefulBounds {
public:
  /// `boundsOf` gives what is known already. The direction is 1 or -1.
  UsefulBounds(std::size_t variables, BoundsOf boundsOf, int direction)
      : boundsOf_(boundsOf), direction_(direction), demands_(variables, -Number::infinity()) {}

  const Number& operator[](Var var) const { return demands_[var]; }

  /// The terms must lie within `wanted`. Of a comparison, it may be better that they do not.
  void addRow(Terms terms, const Interval& wanted, bool isComparison = false);
  /// For a variable with an effect that is not known.
  void addUnknown(Var var) { demands_[var] = Number::infinity(); }
  /// The objectives times `sign` are minimized, in their order. With `keepsTies`, no optimum is lost, and
  /// otherwise one is kept.
  void addObjectives(std::span<const Terms> objectives, int sign, bool keepsTies);

private:
  BoundsOf boundsOf_;
  int direction_;
  std::vector<Number> demands_;
};

} // namespace quboc
