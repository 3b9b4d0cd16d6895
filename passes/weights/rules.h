#pragma once

#include "passes/common/pass.h"

/// The rules that prove weights. Each works on a minimized problem over bits, with integer coefficients,
/// and assumes only that a row's penalty is at least its violation. docs/passes.md has the proofs.
namespace quboc {

/// For each row, the least bound that a rule proves. The cuts of the gap are chosen, but not yet made.
Proof proveWeights(Model& model, PassContext& context);
/// Over the rows of the family at that position in `Constraints::pairs`.
Number greatestPairBound(const Constraints& constraints, std::size_t position, const Proof& proof);
/// The range rule alone.
Proof proveByRange(const Problem& problem, int threads);

/// Makes the cuts, has the proof checked, and gives each row its weight. A rejected proof is reported as a
/// bug, and replaced by that of the range rule.
void applyProof(Model& model, Proof proof, PassContext& context);

/// Raises each weight of the constant rule until its row is as stiff as the others on its bits.
void balanceWeights(Problem& problem);

/// The weight that was given by hand for the row, in the units of the energy, or else zero.
Number handWeight(const Model& model, const Row& row, const Number& forAllRows);

/// Takes the bound if it gives a smaller weight. On a tie, any rule replaces the range, which says the least.
[[gnu::flatten]] inline void offerBound(Certificate& certificate, const Number& bound, Rule rule) {
  if (bound.floor() < certificate.bound.floor() ||
      (certificate.rule == Rule::Range && bound <= certificate.bound))
    certificate = {std::max(bound, Number(0)), rule};
}

void applyRepairRule(const Model& model, Proof& proof, PassContext& context);

/// The one-hot lines of a square grid, its columns and then its rows, and the bound that holds for them all.
struct Assignment {
  std::vector<std::uint32_t> lines;
  Number bound;
  /// For each line, the literals of its certificate.
  std::vector<std::vector<Literal>> cells = {};
};

std::vector<Assignment> findAssignments(const Model& model, PassContext& context);

/// Nothing when the short search finds no feasible point.
std::optional<Gap> findGap(const Problem& problem);

} // namespace quboc
