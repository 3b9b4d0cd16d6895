#pragma once

#include "ir/constraints.h"

/// The evidence for the weights. passes/penalty/weights/ finds it, and ir/check/ accepts or rejects it.
namespace quboc {

/// Claims that any weight above `bound` is enough for one row.
struct Certificate {
  /// In the units of the energy.
  Number bound;
  Rule rule = Rule::None;
  /// For a line of an assignment: whether it is a column, and its grid, counted from 1.
  bool isColumn = false;
  std::uint32_t grid = 0;
  /// Where its literals lie in `Proof::literals`. A repair turns one of them off. On a line of a grid, they
  /// are the cells whose cost counts only the greatest coupling into each parallel line.
  std::uint32_t begin = 0, size = 0;
  /// The last `targets` literals are the targets of moves: each is turned on, and the rest of its one-hot
  /// row off.
  std::uint32_t targets = 0;
};

/// Bounds on the optimum of the objective f, from both sides.
struct Gap {
  /// f is at most `upper` at the feasible `point`, which lists the bits that are on.
  Number upper;
  /// Over all points, f + the sum of multiplier x (row - bound) is at least `lower`, and f itself at least
  /// `plainLower`.
  Number lower, plainLower;
  std::vector<Var> point = {};
  /// By row. A positive multiplier goes with the row's upper bound, and a negative one with its lower.
  std::vector<Number> multipliers = {};
  /// By row: how far its other bound has been moved inward, to shorten its slack.
  std::vector<Number> cuts = {};
  /// Wherever the lines of all grids hold, f is at least this.
  std::optional<Number> gridLower = {};
};

/// The evidence for one round of fixing by reduced cost. It is a `Gap` of the problem as it was before, so it
/// goes by names, and its numbers are in the units of the minimized objective.
struct CostFixing {
  Number upper, lower;
  std::vector<std::string> point = {};
  std::vector<std::pair<std::string, Number>> multipliers = {};
  std::vector<std::pair<std::string, bool>> fixed = {};
};

struct Proof {
  /// One for each row or penalty, in their order. Empty where nothing is proved.
  LargeVector<Certificate> certificates;
  LargeVector<Literal> literals;
  std::optional<Gap> gap;
  /// One for each family of pairs. Under the repair rule, a pair's bound comes from `flipBounds` instead.
  std::vector<Certificate> pairCertificates;
  /// For each new value and each variable: the most that this flip can raise the objective, or infinity where
  /// it can harm a row.
  std::array<std::vector<Number>, 2> flipBounds;

  [[nodiscard]] bool isEmpty() const { return certificates.empty() && pairCertificates.empty(); }
  /// For the flip of that end, 0 or 1, which mends a violated pair.
  [[nodiscard]] const Number& flipBound(const PairRows& family, int end, Var var) const {
    return flipBounds[family.forbidden[end] ? 0 : 1][var];
  }
  [[nodiscard]] bool hasRepair(const PairRows& family, Var a, Var b) const {
    return flipBound(family, 0, a).isFinite() || flipBound(family, 1, b).isFinite();
  }
  /// The bound of the repair rule for the family's row on a and b.
  [[nodiscard, gnu::always_inline]] Number pairBound(const PairRows& family, Var a, Var b) const {
    const Number &first = flipBound(family, 0, a), &second = flipBound(family, 1, b);
    if (first.isSmall() && second.isSmall()) [[likely]]
      return std::max(std::min(first.small(), second.small()), std::int64_t{0});
    return std::max(!first.isFinite()    ? second
                    : !second.isFinite() ? first
                                         : std::min(first, second),
                    Number(0));
  }
  [[nodiscard]] std::span<const Literal> literalsOf(const Certificate& certificate) const {
    return {literals.data() + certificate.begin, certificate.size};
  }
  /// Keeps only the rules and the bounds, for when the rows lose their terms.
  void dropWitnesses();
  /// For an objective that is multiplied by this.
  void multiplyBy(const Number& factor);
};

[[gnu::always_inline]] inline Number leastWeightAbove(const Number& bound) {
  return bound.isSmall() ? Number(bound.small() + 1) : bound.floor() + 1;
}

/// The weight of the family's row on a and b.
[[gnu::always_inline]] inline Number pairWeight(const PairRows& family, Var a, Var b, const Proof& proof) {
  return family.shared.rule == Rule::Repair ? leastWeightAbove(proof.pairBound(family, a, b))
                                            : family.shared.weight;
}

} // namespace quboc
