#pragma once

#include "ir/lowered.h"
#include "ir/support/groups.h"

namespace quboc {

/// The linear terms of an energy and its couplings of two different variables, in doubles and by variable.
/// Large blocks are read as they are, and never multiplied out.
class QuadraticForm {
public:
  /// Every coefficient is multiplied by `sign`.
  QuadraticForm(const Energy& energy, std::size_t size, double sign = 1);

  double offset;
  std::vector<double> linear;

  [[nodiscard]] std::size_t size() const { return linear.size(); }
  /// The number of variables that it is coupled to.
  [[nodiscard]] std::size_t degree(Var var) const { return degrees_[var]; }
  [[nodiscard]] std::size_t sumOfDegrees() const { return sumOfDegrees_; }

  /// Calls `visit(other, value)` for the couplings of `var`. One coupling may come in several parts.
  template <typename Visit> [[gnu::always_inline]] void forEachCoupling(Var var, Visit visit) const {
    for (const auto [other, value] : listed_[var]) visit(other, value);
    if (squaresOf_.size() == 0) return;
    for (const auto [square, factor] : squaresOf_[var])
      for (const auto [other, value] : squares_[square])
        if (other != var) visit(other, factor * value);
    for (const auto [product, cell] : cellsOf_[var]) products_[product].forEachCoupling(cell, visit);
  }
  /// Updates the fields of the other variables, when `var` grows by `step`.
  void shiftFields(Var var, double step, double* fields) const {
    forEachCoupling(var, [=](Var other, double value) { fields[other] += step * value; });
  }

  /// What turning each bit on adds to the energy, with the others as they are.
  [[nodiscard]] std::vector<double> fields(const Bits& bits) const;
  [[nodiscard]] double energy(const Bits& bits) const;

private:
  struct Entry {
    std::uint32_t index;
    double value;
  };
  /// One of `MatrixProduct::symmetricPairs`, with its weight in the left matrix.
  struct Product {
    Groups<Entry> left, right;
    std::vector<Var> cells;

    template <typename Visit> void forEachCoupling(std::size_t cell, Visit visit) const {
      const std::size_t width = right.size();
      const std::span<const Entry> inner = right[cell % width];
      const Var own = cells[cell];
      for (const auto [row, factor] : left[cell / width])
        for (const auto [column, value] : inner)
          if (const Var other = cells[row * width + column];
              other != own && other != MatrixProduct::noVariable)
            visit(other, factor * value);
    }
  };

  void addBlocks(const Blocks& blocks, double sign);

  Groups<Entry> listed_;
  /// The terms of each square, and for each variable its squares with the factor of its couplings there.
  Groups<Entry> squares_, squaresOf_;
  std::vector<Product> products_;
  Groups<std::array<std::uint32_t, 2>> cellsOf_;
  std::vector<std::uint32_t> degrees_;
  std::size_t sumOfDegrees_ = 0;
};

} // namespace quboc
