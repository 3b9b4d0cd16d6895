#pragma once

#include "ir/mixer.h"
#include "ir/problem.h"

namespace quboc {

/// A row that only counts: from `lower` to `upper` of its literals hold.
struct CountRow {
  std::vector<Literal> literals;
  std::size_t lower = 0, upper = 0;
  /// Its position among the constraints.
  std::uint32_t row = 0;

  [[nodiscard]] bool isAtMostOne() const { return lower == 0 && upper == 1; }
};

/// Numbers the literals, for tables.
inline std::uint32_t codeOf(Literal literal) { return 2 * literal.var + (literal.negated ? 1 : 0); }
inline Literal literalOfCode(std::uint32_t code) { return {code / 2, code % 2 != 0}; }

/// Those among the rows of a scaled problem, whose rows are listed. Each counts the literals, or their
/// complements if fewer of those hold.
std::vector<CountRow> findCountRows(const Problem& problem);

/// The same facts in their strongest form. Conflicts that fall into cliques give at-most-one rows, and a
/// clause on a clique becomes a one-hot row. `row` means nothing here.
std::vector<CountRow> mergeCliques(std::vector<CountRow> rows, std::size_t variables);

/// Groups of a mixer for as many of these at-most-one rows as the degrees allow. Each group is connected, and
/// its flips lead from any state that meets its conflicts to any other.
std::vector<MixerGroup> groupConflicts(std::span<const CountRow* const> rows, std::size_t variables);

} // namespace quboc
