#pragma once

#include "passes/common/pass.h"
#include "passes/common/penalty_mode.h"

/// The rules that prove weights. Each works on a minimized problem over bits, with integer coefficients,
/// and assumes only that a row's penalty is at least its violation. docs/passes.md has the proofs.
namespace quboc {

/// Past this, the gap seldom beats a local rule, so it is sought only for rows that have none.
inline constexpr std::size_t gapSearchTerms = 50'000;

/// For each row, the least bound that a rule proves. The cuts of the gap are chosen, but not yet made.
Proof proveWeights(ir::Qubo& model, PassContext& context);
/// The range rule alone.
Proof proveByRange(const Problem& problem, int threads);

/// Makes the cuts, has the proof checked, and gives each row its weight. A rejected proof is reported as a
/// bug, and replaced by that of the range rule.
void applyProof(ir::Qubo& model, Proof proof, PassContext& context);

/// Gives each row the weight that its certificate and the options call for.
void setWeights(ir::Qubo& model, PassContext& context);

/// Gives up exactness where a weight of the rule `Given` is not above its bound.
void warnOfLowWeights(ir::Qubo& model, PassContext& context);

/// The weight that was given by hand for the row, in the units of the energy, or else zero.
Number handWeight(const ir::Qubo& model, const Row& row, const PenaltyMode& mode);
/// Whether `--penalty` decides the family's weight, and not a setting in the model.
bool followsOption(const Family& family, const PenaltyMode& mode);
void makeHandWeightsWhole(ir::Qubo& model, const PenaltyMode& mode);

/// Takes the bound if it gives a smaller weight. On a tie, any rule replaces the range, which says the least.
[[gnu::flatten]] inline void offerBound(Certificate& certificate, const Number& bound, Rule rule) {
  if (bound.floor() < certificate.bound.floor() ||
      (certificate.rule == Rule::Range && bound <= certificate.bound))
    certificate = {std::max(bound, Number(0)), rule};
}

void applyRepairRule(const ir::Qubo& model, Proof& proof, PassContext& context);

/// It comes last, since a move can count on the weight of its one-hot row.
void applyMoveRule(const ir::Qubo& model, Proof& proof, PassContext& context);

/// A grid that the assignment rule holds for.
struct Assignment {
  const Grid* grid;
  /// For each of its rows and then each of its columns, the bound and the literals of the certificate.
  std::vector<Number> bounds;
  std::vector<std::vector<Literal>> cells;
};

std::vector<Assignment> findAssignments(const ir::Qubo& model, PassContext& context);

/// A lower bound of the objective over the points at which these grids hold.
Number boundOverGrids(const Problem& problem, const Grids& grids, std::span<const Assignment> held);

} // namespace quboc
