#include "backends/qaoa/mixer.h"

#include "backends/qaoa/cost.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <cmath>

namespace quboc {
namespace {

/// Up to this many bits of a count, the mixer exchanges every pair.
constexpr std::size_t completeMixerBits = 16;
/// The strengths let one beta suit every group. An exchange has this over the partners of a bit plus one, up
/// to 1. They are fitted on the seeds 100 to 111 of tests/bench/qaoa_models.py.
constexpr double fullStrengthDegree = 3.6, rowSwapStrength = 1.3, flipStrength = 1.5;
/// The start turns a free bit on with even odds, divided by this for each conflict with a later bit.
constexpr double greedyStartCrowding = 1.5;

using Positions = std::vector<std::pair<std::size_t, std::size_t>>;

/// Neighbours, in two rounds of pairs that share nothing, and then the pair that closes the ring.
Positions ringPairs(std::size_t size) {
  Positions pairs;
  for (const std::size_t first : {0, 1})
    for (std::size_t k = first; k + 1 < size; k += 2) pairs.emplace_back(k, k + 1);
  if (size > 2) pairs.emplace_back(0, size - 1);
  return pairs;
}

/// All pairs of a few, and of many those at the distances 1, 2, 4 and so on around a ring.
Positions spreadPairs(std::size_t size) {
  Positions pairs;
  for (std::size_t a = 0; a < size; ++a)
    for (std::size_t b = a + 1; b < size; ++b)
      if (size <= completeMixerBits || std::has_single_bit(std::min(b - a, size - (b - a))))
        pairs.emplace_back(a, b);
  return pairs;
}

void addCountMoves(MixerFactor& factor) {
  const std::size_t size = factor.qubits.size(), lower = factor.group->lower, upper = factor.group->upper;
  const Positions pairs = upper == 1 ? ringPairs(size) : spreadPairs(size);
  const double degree = 2 * static_cast<double>(pairs.size()) / static_cast<double>(size);
  const double strength = std::min(1.0, fullStrengthDegree / (degree + 1));
  for (const auto& [a, b] : pairs)
    factor.moves.push_back(
        {.kind = MixerMove::Exchange, .qubits = {factor.qubits[a], factor.qubits[b]}, .strength = strength});
  // A flip must not happen where the others count `upper` or `lower` - 1. Their parity can rule out both.
  if (lower > 0 && (upper - lower) % 2 == 0) return;
  for (const std::size_t end : {std::size_t{0}, size - 1}) {
    MixerMove& move = factor.moves.emplace_back(
        MixerMove{.kind = MixerMove::ParityFlip, .qubits = factor.qubits, .isOdd = upper % 2 == 0});
    std::swap(move.qubits[0], move.qubits[end]);
  }
}

void addRowSwaps(MixerFactor& factor) {
  const std::size_t side = factor.group->side();
  for (const auto& [a, b] : ringPairs(side)) {
    MixerMove& move = factor.moves.emplace_back(
        MixerMove{.kind = MixerMove::Exchange, .qubits = {}, .strength = rowSwapStrength});
    for (const std::size_t row : {a, b})
      move.qubits.append(factor.qubits.begin() + row * side, factor.qubits.begin() + (row + 1) * side);
  }
}

void addControlledFlips(MixerFactor& factor, const std::vector<bool>& isComplemented) {
  llvm::DenseMap<Qubit, std::size_t> positions;
  for (const Qubit qubit : factor.qubits) {
    positions[qubit] = factor.moves.size();
    factor.moves.push_back({.kind = MixerMove::Flip, .qubits = {qubit}, .strength = flipStrength});
  }
  for (const std::array<Literal, 2>& conflict : factor.group->conflicts)
    for (const int end : {0, 1})
      factor.moves[positions[conflict[1 - end].var]].controls.push_back(
          {conflict[end].var, conflict[end].negated != isComplemented[conflict[end].var]});
}

} // namespace

std::vector<MixerFactor> mixerFactors(const ir::Qubo& model) {
  const std::vector<bool> isComplemented = complementedQubits(model);
  std::vector<bool> isGrouped(isComplemented.size());
  std::vector<MixerFactor> factors;
  for (const MixerGroup& group : model.mixer) {
    MixerFactor& factor = factors.emplace_back(MixerFactor{&group, {}, {}});
    for (const Literal& literal : group.literals) {
      factor.qubits.push_back(literal.var);
      isGrouped[literal.var] = true;
    }
    switch (group.kind) {
    case MixerGroup::Count: addCountMoves(factor); break;
    case MixerGroup::Permutation: addRowSwaps(factor); break;
    case MixerGroup::Conflicts: addControlledFlips(factor, isComplemented);
    }
  }
  for (Qubit qubit = 0; qubit < isGrouped.size(); ++qubit)
    if (!isGrouped[qubit]) factors.push_back({nullptr, {qubit}, {{MixerMove::Flip, {qubit}}}});
  return factors;
}

std::vector<GreedyStep> greedyStart(const MixerFactor& conflicts) {
  std::vector<GreedyStep> steps;
  llvm::DenseSet<Qubit> earlier;
  for (const MixerMove& move : conflicts.moves) {
    GreedyStep& step = steps.emplace_back();
    for (const Literal& control : move.controls)
      if (earlier.contains(control.var)) step.controls.push_back(control);
    const auto later = static_cast<double>(move.controls.size() - step.controls.size());
    step.chance = 1 / (1 + std::pow(greedyStartCrowding, later));
    earlier.insert(move.qubits[0]);
  }
  return steps;
}

} // namespace quboc
