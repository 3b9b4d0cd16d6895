// Dominated columns. A flip that harms no row and lowers the objective is made in every optimum. Likewise, if
// turning k off and j on harms no row and lowers it, no optimum has k on and j off.
//
// With ties, take the optimum in which the numbers of the literals that are on have the least sum: it obeys
// every such rule in which j comes before k.

#include "ir/analysis/flips.h"
#include "ir/support/groups.h"
#include "passes/model/presolve/reductions.h"

namespace quboc {
namespace {

/// The terms that the search for dominated columns compares.
constexpr std::size_t dominanceWork = 300'000;

class ColumnComparison {
public:
  ColumnComparison(const Problem& problem, bool strict)
      : constraints_(problem.constraints), strict_(strict), locks_(findLocks(problem)),
        costs_(findFlipCosts(problem)), isCompared_(costs_.size(), true),
        columns_(costs_.size(), [&](auto add) {
          for (std::uint32_t row = 0; row < constraints_.rows.size(); ++row)
            for (const Term& term : constraints_.terms(constraints_.rows[row]))
              if (term.monomial.isLinear()) add(term.monomial.first(), Entry{row, term.coefficient});
        }) {
    for (const Row& row : constraints_.rows)
      for (const Term& term : constraints_.terms(row))
        for (const Var var : term.monomial.vars())
          isCompared_[var] = isCompared_[var] && term.monomial.isLinear();
  }

  Dominance find() {
    Dominance found;
    for (Var var = 0; var < costs_.size(); ++var) {
      // What is in no row is left to `reduce`.
      if (columns_[var].empty()) isCompared_[var] = false;
      for (const int value : {0, 1}) {
        if (!isCompared_[var] || locks_.counts[var][value] > 0 || costs_[var][value].sign() >= int{!strict_})
          continue;
        found.fixed.push_back({var, value == 0});
        isCompared_[var] = false;
      }
    }
    for (Var worse = 0; worse < costs_.size() && work_ < dominanceWork; ++worse) {
      if (!isCompared_[worse]) continue;
      const auto lengthOf = [&](const Entry& entry) { return constraints_.rows[entry.row].size; };
      for (const Term& term :
           constraints_.terms(constraints_.rows[std::ranges::min(columns_[worse], {}, lengthOf).row]))
        if (term.monomial.isLinear() && dominates(term.monomial.first(), worse))
          found.implications.emplace_back(literalOf(worse), literalOf(term.monomial.first()));
    }
    return found;
  }

private:
  struct Entry {
    std::uint32_t row;
    Number coefficient;
  };

  /// The one that weighs on the failing side of its first row, so that complementing a variable changes
  /// nothing.
  [[nodiscard]] Literal literalOf(Var var) const {
    const Entry& first = columns_[var][0];
    return {var, (first.coefficient.sign() < 0) == locks_.sides[first.row].upper};
  }

  bool dominates(Var better, Var worse) {
    ++work_;
    if (better == worse || !isCompared_[better]) return false;
    const bool turnsOn = !literalOf(better).negated, turnsOff = !literalOf(worse).negated;
    const int cost = (costs_[better][int{turnsOn}] + costs_[worse][int{!turnsOff}]).sign();
    if (cost > 0 || (cost == 0 && (strict_ || better > worse))) return false;
    std::span<const Entry> gained = columns_[better], lost = columns_[worse];
    while (!gained.empty() || !lost.empty()) {
      ++work_;
      const std::uint32_t row =
          std::min(gained.empty() ? UINT32_MAX : gained[0].row, lost.empty() ? UINT32_MAX : lost[0].row);
      const auto take = [&](std::span<const Entry>& column, bool isPlain) {
        if (column.empty() || column[0].row != row) return Number(0);
        const Number& coefficient = std::exchange(column, column.subspan(1))[0].coefficient;
        return isPlain ? coefficient : -coefficient;
      };
      const int change = (take(gained, turnsOn) - take(lost, turnsOff)).sign();
      if ((change > 0 && locks_.sides[row].upper) || (change < 0 && locks_.sides[row].lower)) return false;
    }
    return true;
  }

  const Constraints& constraints_;
  bool strict_;
  Locks locks_;
  std::vector<ByDirection<Number>> costs_;
  std::vector<bool> isCompared_;
  Groups<Entry> columns_;
  std::size_t work_ = 0;
};

} // namespace

Dominance findDominance(const Problem& problem, bool strict) {
  return ColumnComparison(problem, strict).find();
}

std::vector<Literal> fixedByCost(const Gap& gap, std::span<const Number> reducedCosts, bool strict) {
  std::vector<bool> isOn(reducedCosts.size());
  for (const Var var : gap.point) isOn[var] = true;
  // Products are bounded with a rounding, so only what is clearly past the gap counts.
  const Number room = gap.upper - gap.lower - int{!strict} + Number(1) / 1024;
  std::vector<Literal> fixed;
  for (Var var = 0; var < isOn.size(); ++var)
    if ((isOn[var] ? -reducedCosts[var] : reducedCosts[var]) > room &&
        (reducedCosts[var].sign() < 0) == isOn[var])
      fixed.push_back({var, !isOn[var]});
  return fixed;
}

} // namespace quboc
