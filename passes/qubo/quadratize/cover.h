#pragma once

#include "passes/qubo/quadratize/cover_search.h"
#include "passes/qubo/quadratize/gadgets.h"

namespace quboc {

/// Pads a pair, or a lone cubic term, to a `Quad`.
inline constexpr Var noVar = UINT32_MAX;

/// The auxiliaries that cubic and quartic terms can share. A cubic term needs one of its pairs substituted,
/// and a quartic one two disjoint pairs; either can instead join a set of four variables that holds it.
class Cover {
public:
  enum Kinds : std::uint8_t { Pairs = 1, Quads = 2, Both = 3 };

  /// It refers to the terms. The resources of `Pairs` are the first ones of `Both`, which takes longer to
  /// find.
  Cover(Terms terms, Kinds kinds);

  [[nodiscard]] Selection search(Kinds kinds, const Selection& start, std::size_t patience) const;
  /// A cover by the pairs within two classes of variables, if there are classes that split every quartic term
  /// evenly.
  [[nodiscard]] Selection evenSplit() const;
  [[nodiscard]] std::size_t quarticCount() const;
  [[nodiscard]] std::size_t resourceCount() const { return resources_.size(); }
  /// Returns how many of the auxiliaries are for sets of four.
  std::size_t apply(const Selection& selection, Reduction& reduction) const;

private:
  [[nodiscard]] bool isPair(std::uint32_t resource) const { return resources_[resource][2] == noVar; }

  Terms terms_;
  Kinds kinds_;
  std::vector<Quad> resources_;
  Groups<CoverProblem::Option> options_;
};

} // namespace quboc
