// Probing. Each variable is tried at both values, and the rows propagate what follows. A value that leads to
// a contradiction is ruled out, and what follows from both values holds anyway.

#include "ir/support/groups.h"
#include "passes/common/rows.h"
#include "passes/model/presolve/reductions.h"

namespace quboc {
namespace {

/// The terms that probing visits without a find before it gives up, and those that it visits in all.
constexpr std::size_t rowProbingPatience = 100'000, rowProbingWork = 2'000'000;

std::size_t numberOf(Literal literal) { return 2 * std::size_t{literal.var} + int{literal.negated}; }
Literal opposite(Literal literal) { return {literal.var, !literal.negated}; }

/// Assignments, with the room that each side of each linear row has left.
class Trail {
public:
  Trail(const Problem& problem, std::span<const Implication> implications)
      : values_(problem.variables.size(), unset) {
    for (const Row& row : problem.constraints.rows) {
      const Terms terms = problem.constraints.terms(row);
      const auto [low, high] = termwiseRange(terms);
      if (!isLinear(terms) || !isOverBits(terms, problem.variables) || !(high - low).isSmall()) continue;
      if (row.upper < high) addSide(terms, 1, (row.upper - low).small());
      if (row.lower > low && row.form != Form::Direct) addSide(terms, -1, (high - row.lower).small());
    }
    for (const auto& [premise, conclusion] : implications) {
      sides_.push_back({1, loads_.size(), loads_.size() + 2});
      loads_.insert(loads_.end(), {{premise, 1}, {opposite(conclusion), 1}});
    }
    uses_ = Groups<Use>(2 * values_.size(), [&](auto add) {
      for (std::size_t side = 0; side < sides_.size(); ++side)
        for (std::size_t load = sides_[side].begin; load < sides_[side].end; ++load)
          add(numberOf(loads_[load].literal), Use{side, loads_[load].size});
    });
  }

  std::size_t work = 0;

  [[nodiscard]] bool isSet(Var var) const { return values_[var] != unset; }
  [[nodiscard]] bool holds(Literal literal) const { return values_[literal.var] == int{!literal.negated}; }
  [[nodiscard]] std::span<const Literal> literals() const { return trail_; }

  /// Returns false at a contradiction.
  bool assume(Literal literal) {
    if (isSet(literal.var)) return holds(literal);
    std::size_t next = trail_.size();
    for (set(literal); next < trail_.size(); ++next) {
      for (const Use& use : uses_[numberOf(trail_[next])]) {
        const Side& side = sides_[use.side];
        if (side.room < 0) return false;
        for (std::size_t load = side.begin; load < side.end && loads_[load].size > side.room; ++load, ++work)
          if (!isSet(loads_[load].literal.var)) set(opposite(loads_[load].literal));
      }
    }
    return true;
  }

  void undoTo(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back()) {
      values_[trail_.back().var] = unset;
      for (const Use& use : uses_[numberOf(trail_.back())]) sides_[use.side].room += use.size;
    }
  }

private:
  static constexpr std::uint8_t unset = 2;
  /// The sizes of the literals that hold may add up to the room. The greatest comes first.
  struct Side {
    std::int64_t room;
    std::size_t begin, end;
  };
  struct Load {
    Literal literal;
    std::int64_t size;
  };
  struct Use {
    std::size_t side;
    std::int64_t size;
  };

  void addSide(Terms terms, int sign, std::int64_t room) {
    sides_.push_back({room, loads_.size(), loads_.size() + terms.size()});
    for (const auto& [monomial, coefficient] : terms)
      loads_.push_back({{monomial.first(), coefficient.sign() != sign}, coefficient.abs().small()});
    std::stable_sort(loads_.end() - std::ssize(terms), loads_.end(),
                     [](const Load& a, const Load& b) { return a.size > b.size; });
  }

  void set(Literal literal) {
    values_[literal.var] = int{!literal.negated};
    trail_.push_back(literal);
    for (const Use& use : uses_[numberOf(literal)]) sides_[use.side].room -= use.size;
    work += 1 + uses_[numberOf(literal)].size();
  }

  std::vector<std::uint8_t> values_;
  std::vector<Side> sides_;
  std::vector<Load> loads_;
  Groups<Use> uses_;
  std::vector<Literal> trail_;
};

/// Adds what the variable's two values lead to. Returns false if neither is possible.
bool probeVariable(Trail& trail, Var var, std::vector<Implication>& equal) {
  const std::size_t known = trail.literals().size();
  const bool mayBeOn = trail.assume({var, false});
  const std::vector<Literal> whenOn(trail.literals().begin() + static_cast<std::ptrdiff_t>(known) + 1,
                                    trail.literals().end());
  trail.undoTo(known);
  const bool mayBeOff = trail.assume({var, true});
  if (!mayBeOn) return mayBeOff;
  std::vector<Literal> always;
  for (const Literal& literal : mayBeOff ? whenOn : std::span<const Literal>()) {
    if (trail.holds(literal))
      always.push_back(literal);
    else if (trail.isSet(literal.var) && literal.var > var)
      equal.emplace_back(Literal{var, false}, literal);
  }
  if (!mayBeOff) always = {{var, false}};
  trail.undoTo(known);
  return std::ranges::all_of(always, [&](Literal literal) { return trail.assume(literal); });
}

bool hasHigherTerms(const Problem& problem) {
  return !problem.objective.higher().empty() ||
         std::ranges::any_of(problem.constraints.rows, [&](const Row& row) {
           return problem.constraints.terms(row).back().monomial.isHigher();
         });
}

} // namespace

std::optional<Aliases> probe(const Problem& problem, const Dominance& given) {
  Trail trail(problem, given.implications);
  if (!std::ranges::all_of(given.fixed, [&](Literal literal) { return trail.assume(literal); })) return {};
  std::vector<Implication> equal;
  std::size_t lastFind = 0;
  for (Var var = 0;
       var < problem.variables.size() && trail.work < std::min(rowProbingWork, lastFind + rowProbingPatience);
       ++var) {
    const std::size_t finds = trail.literals().size() + equal.size();
    if (!trail.isSet(var) && !probeVariable(trail, var, equal)) return {};
    if (trail.literals().size() + equal.size() > finds) lastFind = trail.work;
  }
  Aliases aliases(problem.variables.size());
  for (const Literal& literal : trail.literals()) equal.emplace_back(literal, Literal{aliases.zero(), true});
  // Complementing a variable doubles each higher term that holds it.
  const bool mayComplement = !hasHigherTerms(problem);
  for (const auto& [a, b] : equal) {
    if (!mayComplement && b.var != aliases.zero() && b.negated) continue;
    const Literal x = aliases.find(a.var), y = aliases.find(b.var);
    const bool differ = (x.negated != a.negated) != (y.negated != b.negated);
    if (x.var != y.var)
      aliases.link(x.var, y.var, differ);
    else if (differ)
      return {};
  }
  return aliases;
}

} // namespace quboc
