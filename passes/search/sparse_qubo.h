#pragma once

#include "ir/support/groups.h"
#include "passes/search/solution.h"

namespace quboc {

/// The part of an energy over bits up to degree two, in doubles, with each coupling at both of its ends.
struct SparseQubo {
  struct Coupling {
    Var other;
    double value;
  };

  SparseQubo(const Energy& energy, std::size_t size);

  double offset;
  std::vector<double> linear;
  Groups<Coupling> couplings;

  [[nodiscard]] std::size_t size() const { return linear.size(); }
  /// What turning each variable on adds to the energy, with the others as they are.
  [[nodiscard]] std::vector<double> fields(const Bits& bits) const;
  [[nodiscard]] double energy(const Bits& bits) const;
};

} // namespace quboc
