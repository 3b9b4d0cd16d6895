#include "passes/penalty/pair_weights.h"

#include "ir/pair_access.h"
#include "ir/support/parallel.h"

namespace quboc {
namespace {

Number greatestPairBound(const Constraints& constraints, std::size_t position, const Proof& proof) {
  Number greatest = proof.pairCertificates[position].bound;
  if (const PairRows& family = pairsOf(constraints)[position];
      proof.pairCertificates[position].rule == Rule::Repair)
    for (const PairRows::Ends& ends : family.ends)
      greatest = std::max(greatest, proof.pairBound(family, ends[0], ends[1]));
  return greatest;
}

} // namespace

void certifyPairs(const Constraints& constraints, const Certificate& certificate, Proof& proof) {
  proof.pairCertificates.assign(pairsOf(constraints).size(), certificate);
}

void repairPairs(const Constraints& constraints, const Locks& locks,
                 std::span<const ByDirection<Number>> costs, Proof& proof) {
  const std::span<const PairRows> pairs = pairsOf(constraints);
  if (pairs.empty()) return;
  for (const int direction : {0, 1})
    for (Var var = 0; var < costs.size(); ++var)
      proof.flipBounds[direction].push_back(locks.counts[var][direction] > 0 ? Number::infinity()
                                                                             : costs[var][direction]);
  const ByDirection<bool> noneIsLocked{std::ranges::all_of(proof.flipBounds[0], &Number::isFinite),
                                       std::ranges::all_of(proof.flipBounds[1], &Number::isFinite)};
  for (std::size_t position = 0; position < pairs.size(); ++position) {
    const PairRows& family = pairs[position];
    const auto hasRepair = [&](const PairRows::Ends& ends) {
      return proof.hasRepair(family, ends[0], ends[1]);
    };
    if (noneIsLocked[family.forbidden[0] ? 0 : 1] || noneIsLocked[family.forbidden[1] ? 0 : 1] ||
        std::ranges::all_of(family.ends, hasRepair))
      proof.pairCertificates[position] = {0, Rule::Repair};
  }
}

bool pairsNeedGap(const Constraints& constraints, const Proof& proof, bool isLarge) {
  for (std::size_t position = 0; position < proof.pairCertificates.size(); ++position)
    if (proof.pairCertificates[position].rule != Rule::Repair ||
        (!isLarge && greatestPairBound(constraints, position, proof) > 1))
      return true;
  return false;
}

bool weighPairs(ir::Qubo& model, const PenaltyMode& mode, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  for (std::size_t position = 0; position < pairsOf(constraints).size(); ++position) {
    Row& shared = pairsOf(constraints)[position].shared;
    const Certificate& certificate = model.proof.pairCertificates[position];
    const Number given = handWeight(model, shared, mode);
    if (mode.kind == PenaltyMode::Boundary ||
        (!given.isZero() && given <= greatestPairBound(constraints, position, model.proof)))
      return false;
    if (followsOption(constraints.families[shared.family], mode)) context.markUsed(Option::Penalty);
    shared.rule = given.isZero() ? certificate.rule : Rule::Given;
    shared.weight = shared.rule == Rule::Repair ? 0
                    : given.isZero()            ? leastWeightAbove(certificate.bound)
                                                : given;
  }
  return true;
}

bool hasSoftPair(const ir::Qubo& model, llvm::function_ref<double(Var)> stiffnessAt, double greatest,
                 double ratio) {
  for (const PairRows& family : pairsOf(model.problem.constraints)) {
    if (!isProof(family.shared.rule) || greatest <= ratio * std::max(family.shared.weight.toDouble(), 1.0))
      continue;
    for (const auto [a, b] : family.ends)
      if (std::min(stiffnessAt(a), stiffnessAt(b)) > ratio * pairWeight(family, a, b, model.proof).toDouble())
        return true;
  }
  return false;
}

bool sharePairWeights(ir::Qubo& model, llvm::function_ref<Number(const Row&)> multipleOf) {
  for (PairRows& family : pairsOf(model.problem.constraints)) {
    const Number multiple = multipleOf(family.shared);
    if (multiple.isZero()) continue;
    const auto weightOf = [&](const PairRows::Ends& ends) {
      return pairWeight(family, ends[0], ends[1], model.proof);
    };
    const Number weight = weightOf(family.ends[0]);
    if (multiple < 1 || std::ranges::any_of(family.ends, [&](const PairRows::Ends& ends) {
          return weightOf(ends) != weight;
        }))
      return false;
    family.shared.weight = weight;
    family.shared.rule = Rule::Given;
  }
  return true;
}

void penalizePairs(ir::Qubo& model, std::span<Number> linear, Number& constant, int threads) {
  const std::span<const PairRows> pairs = pairsOf(model.problem.constraints);
  for (const PairRows& family : pairs)
    if (!family.forbidden[0] || !family.forbidden[1])
      for (const PairRows::Ends& ends : family.ends)
        addUncoupledPart(family.literals(ends), pairWeight(family, ends[0], ends[1], model.proof), linear,
                         constant);
  // The sorted pairs become the couplings, in their places.
  LargeVector<Term> couplings = std::move(PairAccess::sorted(model.problem.constraints));
  parallelRanges(couplings.size(), threads, [&](std::size_t begin, std::size_t end) {
    for (auto& [pair, coefficient] : std::span(couplings).subspan(begin, end - begin)) {
      const auto [position, isSwapped] = readPairTag(coefficient);
      const PairRows& family = pairs[position];
      coefficient = pairWeight(family, isSwapped ? pair.second() : pair.first(),
                               isSwapped ? pair.first() : pair.second(), model.proof);
      if (family.forbidden[0] != family.forbidden[1]) coefficient *= -1;
    }
  });
  model.problem.objective.addSorted(std::move(couplings), threads);
}

} // namespace quboc
