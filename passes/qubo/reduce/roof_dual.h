#pragma once

#include "passes/common/aliases.h"

namespace quboc {

/// Roof duality: a maximum flow in the implication network of a QUBO bounds it from below, and fixes
/// variables.
class RoofDual {
public:
  struct Finding {
    /// Without the energy's constant.
    std::int64_t lowerBound;
    /// The literals that hold in every optimum.
    std::vector<Literal> forced;
  };

  /// The coefficients must suit a `QuboGraph`.
  RoofDual(const Polynomial& energy, std::size_t size);
  ~RoofDual();
  RoofDual(const RoofDual&) = delete;
  RoofDual& operator=(const RoofDual&) = delete;

  [[nodiscard]] const Finding& finding() const { return finding_; }
  /// Further literals, which hold together in at least one optimum.
  [[nodiscard]] std::vector<Literal> weaklyForced() const;
  /// The same for the states in which a literal holds.
  [[nodiscard]] Finding assuming(Literal literal) const;
  /// The work that one flow takes, roughly.
  [[nodiscard]] std::size_t arcs() const;

private:
  class Network;
  std::unique_ptr<Network> network_;
  Finding finding_;
};

} // namespace quboc
