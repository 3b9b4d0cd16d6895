#pragma once

#include "ir/constraints.h"

/// The evidence for the weights. passes/weights/ finds it, and check/ accepts or rejects it.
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
  /// For turning the literal off.
  [[nodiscard]] const Number& flipBound(Literal literal) const {
    return flipBounds[literal.negated ? 1 : 0][literal.var];
  }
  [[nodiscard]] bool hasRepair(const std::array<Literal, 2>& pair) const {
    return flipBound(pair[0]).isFinite() || flipBound(pair[1]).isFinite();
  }
  /// The bound of the repair rule for the row that keeps these two from both being on.
  [[nodiscard, gnu::always_inline]] Number pairBound(const std::array<Literal, 2>& pair) const {
    const Number &a = flipBound(pair[0]), &b = flipBound(pair[1]);
    if (a.isSmall() && b.isSmall()) [[likely]]
      return std::max(std::min(a.small(), b.small()), std::int64_t{0});
    return std::max(!a.isFinite() ? b : !b.isFinite() ? a : std::min(a, b), Number(0));
  }
  [[nodiscard]] std::span<const Literal> literalsOf(const Certificate& certificate) const {
    return {literals.data() + certificate.begin, certificate.size};
  }
  /// Keeps only the rules and the bounds, for when the rows lose their terms.
  void dropWitnesses();
};

inline Number leastWeightAbove(const Number& bound) { return bound.floor() + 1; }

/// The weight of one row of the family, whose literals these are.
[[gnu::always_inline]] inline Number pairWeight(const PairRows& family,
                                                const std::array<Literal, 2>& literals, const Proof& proof) {
  return family.shared.rule == Rule::Repair ? leastWeightAbove(proof.pairBound(literals))
                                            : family.shared.weight;
}

} // namespace quboc
