#pragma once

#include "passes/penalty/weights/rules.h"

/// What the passes from `weigh` to `penalize` do to the unlisted rows, a family at a time.
namespace quboc {

/// Gives every family that certificate.
void certifyPairs(const Constraints& constraints, const Certificate& certificate, Proof& proof);
/// A family takes the repair rule if each of its rows has a flip that no row locks.
void repairPairs(const Constraints& constraints, const Locks& locks,
                 std::span<const ByDirection<Number>> costs, Proof& proof);
/// Whether the gap rule may give one a smaller weight. In a large model, only if it has no repair.
bool pairsNeedGap(const Constraints& constraints, const Proof& proof, bool isLarge);

/// Returns false if some weight is not above its bound, which calls for a look at each row.
bool weighPairs(ir::Qubo& model, const PenaltyMode& mode, PassContext& context);
/// Whether both bits of some pair are stiffer than its weight times `ratio`. None is stiffer than `greatest`.
bool hasSoftPair(const ir::Qubo& model, llvm::function_ref<double(Var)> stiffnessAt, double greatest,
                 double ratio);
/// Gives each family that has a multiple one weight for all its rows. False if that would change or lower
/// one.
bool sharePairWeights(ir::Qubo& model, llvm::function_ref<Number(const Row&)> multipleOf);

/// The penalty of a clause is the product of the two literals that must not both hold. This adds all of it
/// but the coupling.
inline void addUncoupledPart(const std::array<Literal, 2>& literals, const Number& weight,
                             std::span<Number> linear, Number& constant) {
  const auto [a, b] = literals;
  if (b.negated) linear[a.var] += a.negated ? -weight : weight;
  if (a.negated) linear[b.var] += b.negated ? -weight : weight;
  if (a.negated && b.negated) constant += weight;
}
/// Adds the couplings of the pairs' penalties to the objective, and the rest to `linear` and `constant`.
void penalizePairs(ir::Qubo& model, std::span<Number> linear, Number& constant, int threads);

} // namespace quboc
