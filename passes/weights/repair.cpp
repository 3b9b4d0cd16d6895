// The repair rule. If every state that violates a row has a flip that eases it, harms no other row and raises
// f by at most B, then with a weight above B no such state is a ground state.

#include "passes/weights/rules.h"
#include "support/parallel.h"

namespace quboc {
namespace {

struct Sides {
  bool upper, lower;
};

/// The bounds of the row that can fail.
Sides activeSides(Terms terms, const Row& row) {
  const auto [low, high] = termwiseRange(terms);
  return {high > row.upper, row.lower > low && row.form != Form::Direct};
}

class RepairRule {
public:
  [[gnu::flatten]] explicit RepairRule(const Problem& problem)
      : problem_(problem), locks_(problem.variables.size()) {
    for (const Row& row : problem.constraints.rows) {
      const Terms terms = problem.constraints.terms(row);
      const Sides sides = sides_.emplace_back(activeSides(terms, row));
      for (const auto& [monomial, coefficient] : terms) {
        const std::size_t raises = coefficient.sign() > 0 ? 1 : 0;
        for (const Var var : monomial.vars()) {
          locks_[var][raises] += sides.upper ? 1 : 0;
          locks_[var][1 - raises] += sides.lower ? 1 : 0;
        }
      }
    }
  }

  void apply(WeightBounds& bounds, int threads) {
    if (std::all_of(locks_.begin(), locks_.end(),
                    [](const auto& locks) { return locks[0] > 1 && locks[1] > 1; }))
      return;
    costs_ = flipCosts(problem_);
    parallelRanges(sides_.size(), threads, [&](std::size_t begin, std::size_t end) {
      Literals literals;
      for (std::size_t index = begin; index < end; ++index) {
        const Row& row = problem_.constraints.rows[index];
        const auto [upper, lower] = sides_[index];
        if (upper && lower && !isLinear(problem_.constraints.terms(row))) continue;
        if (isPairClause(problem_.constraints.terms(row), row)) {
          if (const Number* cost = cheaperFlip(row, upper ? 1 : -1)) bounds.offer(index, *cost, Rule::Repair);
          continue;
        }
        const std::optional<Number> above = upper ? repairBound(row, 1, lower, literals) : 0,
                                    below = lower ? repairBound(row, -1, upper, literals) : 0;
        if (above && below) bounds.offer(index, std::max(*above, *below), Rule::Repair);
      }
    });
  }

private:
  /// The cost and the size of each.
  using Literals = std::vector<std::pair<Number, Number>>;

  /// What `repairBound` comes to for a clause of two literals.
  [[nodiscard]] const Number* cheaperFlip(const Row& row, int sign) const {
    const Number* least = nullptr;
    for (const auto& [monomial, coefficient] : problem_.constraints.terms(row)) {
      const std::size_t direction = coefficient.sign() == sign ? 0 : 1;
      const Number& cost = costs_[monomial.first()][direction];
      if (locks_[monomial.first()][direction] == 0 && (least == nullptr || cost < *least)) least = &cost;
    }
    return least;
  }

  /// The least that it costs to move a term off, or on, without harm. `ownLocks` are those of its own row.
  [[nodiscard]] std::optional<Number> moveCost(const Monomial& monomial, std::size_t direction,
                                               std::uint32_t ownLocks) const {
    std::optional<Number> least;
    if (direction == 1 && !monomial.isLinear()) return least;
    for (const Var var : monomial.vars())
      if (locks_[var][direction] == ownLocks && (!least || costs_[var][direction] < *least))
        least = costs_[var][direction];
    return least;
  }

  /// For the side sign x terms <= bound, written over literals with positive sizes. Taken by falling cost,
  /// the literals before the one that first overflows the row cannot violate it alone, so a cheaper one is
  /// always on.
  std::optional<Number> repairBound(const Row& row, int sign, bool twoSided, Literals& literals) const {
    Number room = sign > 0 ? row.upper : -row.lower;
    literals.clear();
    for (const auto& [monomial, coefficient] : problem_.constraints.terms(row)) {
      const bool positive = coefficient.sign() == sign;
      const Number size = coefficient.abs();
      if (!positive) room += size;
      // A step that could jump over the allowed range would violate the other side.
      const bool overshoots = twoSided && size > row.upper - row.lower + 1;
      const std::optional<Number> cost =
          overshoots ? std::nullopt : moveCost(monomial, positive ? 0 : 1, twoSided ? 1 : 0);
      if (cost)
        literals.emplace_back(*cost, size);
      else
        room -= size;
    }
    if (room.sign() < 0) return {};
    std::sort(literals.begin(), literals.end(),
              [](const auto& a, const auto& b) { return a.first > b.first; });
    for (const auto& [cost, size] : literals)
      if ((room -= size).sign() < 0) return cost;
    return 0;
  }

  const Problem& problem_;
  std::vector<Sides> sides_;
  /// How many terms of rows each flip can harm, and the most that it can raise f.
  std::vector<ByDirection<std::uint32_t>> locks_;
  std::vector<ByDirection<Number>> costs_;
};

} // namespace

std::vector<ByDirection<Number>> flipCosts(const Problem& problem) {
  std::vector<ByDirection<Number>> costs(problem.variables.size());
  for (const auto& [monomial, coefficient] : problem.objective.terms) {
    for (const Var var : monomial.vars()) {
      if (monomial.isLinear() || coefficient.sign() > 0) costs[var][1] += coefficient;
      if (monomial.isLinear() || coefficient.sign() < 0) costs[var][0] -= coefficient;
    }
  }
  return costs;
}

void applyRepairRule(const Problem& problem, WeightBounds& bounds, int threads) {
  RepairRule(problem).apply(bounds, threads);
}

} // namespace quboc
