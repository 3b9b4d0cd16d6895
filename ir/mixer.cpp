#include "ir/mixer.h"

#include "ir/support/fault.h"
#include "ir/support/limits.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <cmath>
#include <numeric>

namespace quboc {
namespace {

void checkConflicts(const MixerGroup& group) {
  llvm::DenseMap<Var, std::size_t> positions;
  for (const Literal& literal : group.literals) positions.try_emplace(literal.var, positions.size());
  std::vector<std::size_t> degrees(group.literals.size());
  llvm::DenseSet<std::pair<Var, Var>> seen;
  for (const auto& [a, b] : group.conflicts) {
    if (positions.count(a.var) == 0 || positions.count(b.var) == 0 || a.var == b.var ||
        !seen.insert(std::minmax(a.var, b.var)).second)
      fault("each conflict of a mixer must be on a pair of its own, within its group");
    const std::size_t first = positions[a.var], second = positions[b.var];
    if (group.literals[std::max(first, second)] != (first > second ? a : b))
      fault("a conflict of a mixer must have its later literal as the group lists it");
    if (std::max(++degrees[first], ++degrees[second]) > limits::flipControls)
      fault("a bit of a mixer has more than {} conflicts", limits::flipControls);
  }
}

} // namespace

std::size_t MixerGroup::side() const { return std::lround(std::sqrt(literals.size())); }

std::vector<double> sharesOfCounts(std::size_t size, std::size_t lower, std::size_t upper) {
  // Outward from the commonest count, so that nothing overflows.
  const std::size_t middle = std::clamp(size / 2, lower, upper);
  const auto growth = [&](std::size_t count) {
    return static_cast<double>(size - count) / static_cast<double>(count + 1);
  };
  std::vector<double> shares(upper + 1);
  shares[middle] = 1;
  for (std::size_t count = middle; count < upper; ++count) shares[count + 1] = shares[count] * growth(count);
  for (std::size_t count = middle; count > lower; --count)
    shares[count - 1] = shares[count] / growth(count - 1);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

void checkMixer(std::span<const MixerGroup> groups, std::size_t variables) {
  std::vector<bool> isTaken(groups.empty() ? 0 : variables);
  for (const MixerGroup& group : groups) {
    const std::size_t size = group.literals.size();
    for (const Literal& literal : group.literals) {
      if (literal.var >= variables || isTaken[literal.var]) fault("the mixer names a bit twice");
      isTaken[literal.var] = true;
    }
    if (size < 2) fault("a group of the mixer needs two bits");
    if (group.kind == MixerGroup::Count &&
        (group.lower > group.upper || group.upper == 0 || group.upper >= size))
      fault("a count of the mixer has the bounds {}..{}, on {} bits", group.lower, group.upper, size);
    if (group.kind == MixerGroup::Permutation && group.side() * group.side() != size)
      fault("a permutation of the mixer is not square");
    if (group.kind != MixerGroup::Conflicts && !group.conflicts.empty())
      fault("a {} of the mixer cannot have conflicts", mixerGroupNames[group.kind]);
    checkConflicts(group);
  }
}

} // namespace quboc
