#pragma once

#include "ir/qubo.h"

namespace quboc {

/// Rows that are tuned together: those of one family that have one shape.
struct RowKind {
  enum Shape : std::uint8_t {
    Fixed,  ///< it has a weight by hand, or is a parabola already
    Clause, ///< its penalty needs no slack, and can take no multiplier
    Wall,   ///< a clause that keeps a domain wall valid
    Equality,
    Inequality, ///< it needs a slack
  } shape;
  std::string name;
  std::vector<std::uint32_t> rows = {};
};

/// The families of an array count as one. If there are still many, as in an LP file, only the shapes count.
std::vector<RowKind> findRowKinds(const Constraints& constraints);

} // namespace quboc
