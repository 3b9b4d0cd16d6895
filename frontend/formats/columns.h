#pragma once

#include "ir/algebra/interval.h"
#include "ir/problem.h"

namespace quboc {

/// A variable of an LP or MPS file. It is continuous and unbounded above until the file says otherwise.
struct Column {
  /// Where it first appears, as a view into the file.
  std::string_view name;
  Number lower = 0, upper = Number::infinity();
  bool isInteger = false;
  /// It is no variable of the model, if it is fixed.
  bool isHelper = false;
  /// It is zero or within its bounds.
  bool isSemicontinuous = false;
  bool isSpin = false;
  /// For messages, where `name` is only a place.
  std::string_view ownName = {};

  [[nodiscard]] bool isFixed() const { return lower == upper && lower.isFinite(); }
  [[nodiscard]] bool isContinuous() const { return !isInteger && !isFixed(); }
};

Interval rangeOver(const Polynomial& polynomial, std::span<const Column> columns);

/// Whether a bound is missing, or so large that it stands for none, as 2^53 - 1 and 2^63 - 1 do.
bool isOpen(const Number& bound);

/// Gives the open sides of the columns the bounds that the rows imply.
void deriveBounds(const Constraints& constraints, std::span<Column> columns);

/// Closes each open side at the point past which the objective cannot gain and no row asks for more. Returns
/// whether it closed any. `conditional` has the rows that need not always hold. The columns that are marked
/// have costs outside the objective.
bool closeIdleSides(const Problem& problem, const Constraints& conditional, std::span<Column> columns,
                    const std::vector<bool>& hasOtherCost);

} // namespace quboc
