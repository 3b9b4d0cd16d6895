#pragma once

#include "ir/algebra/monomial.h"
#include "ir/support/text.h"

namespace quboc {

/// Bits whose rows a QAOA mixer keeps: the circuit starts where those hold, and never leaves. No two groups
/// share a bit.
struct MixerGroup {
  enum Kind : std::uint8_t { Count, Permutation, Conflicts } kind;
  /// Of a permutation, row after row. Of conflicts, in an order in which any of them, turned off, conflicts
  /// with none before it.
  std::vector<Literal> literals;
  /// Of a count: how many of the literals hold.
  std::uint32_t lower = 0, upper = 0;
  /// The pairs that never both hold.
  std::vector<std::array<Literal, 2>> conflicts = {};
  /// The names of the rows that this keeps.
  std::vector<std::string> rows = {};

  /// Of a permutation.
  [[nodiscard]] std::size_t side() const;
};

inline constexpr EnumNames<MixerGroup::Kind, 3> mixerGroupNames{{"count", "permutation", "conflicts"}};

/// Among the states of `size` bits with `lower` to `upper` of them on, the share of each count from 0.
std::vector<double> sharesOfCounts(std::size_t size, std::size_t lower, std::size_t upper);

/// Faults unless these are groups as described, on the first `variables` variables.
void checkMixer(std::span<const MixerGroup> groups, std::size_t variables);

} // namespace quboc
