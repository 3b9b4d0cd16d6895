#pragma once

#include "passes/common/pass.h"

/// Steps on one row that several passes share.
namespace quboc {

enum class RowState : std::uint8_t { Open, AlwaysHolds, NeverHolds };

/// Scales the row to coprime integers, rounds its bounds inward, and clamps them to what its terms can reach.
/// The terms are over bits, unless `variables` says otherwise.
RowState tighten(std::span<Term> terms, Row& row, Variables variables = {});

/// Tightens every row, and drops those that always hold.
void tightenAll(Lowered& model, const PassContext& context);

/// Keeps one of the rows that have the same terms, or the opposite ones. Returns whether a bound moved.
bool mergeEqualRows(Lowered& model, int threads);

/// As `refute`, naming the row.
[[noreturn]] void reportInfeasible(const Lowered& model, const Row& row, const std::string& note = {});

inline Caveat roundedRowsCaveat() {
  return {Caveat::RoundedRows, "constraints are rounded, so some feasible solutions may be lost"};
}

bool hasIrrationalRow(const Constraints& constraints);

/// Of the coefficients, or zero where there are none.
double rootMeanSquare(Terms terms);

/// The power of two by which the energy's unit must be refined for such a weight to survive rounding.
Number unitForWeight(double weight);

inline bool isOverBits(Terms terms, Variables variables) {
  return std::ranges::all_of(terms, [&](const Term& term) {
    return std::ranges::all_of(term.monomial.vars(),
                               [&](Var var) { return variables[var].domain == Domain::Binary; });
  });
}

inline Encoding slackOf(const Family& family, const Options& options) {
  return family.slack != Encoding::Default ? family.slack : options.slack;
}

/// Keeps the rows for which `keep(row)` is true, in their order.
template <typename Predicate> void keepRows(Constraints& constraints, Predicate keep) {
  std::size_t kept = 0;
  for (Row& row : constraints.rows) {
    if (!keep(row)) continue;
    if (&row != &constraints.rows[kept]) constraints.rows[kept] = std::move(row);
    ++kept;
  }
  constraints.rows.resize(kept);
}

} // namespace quboc
