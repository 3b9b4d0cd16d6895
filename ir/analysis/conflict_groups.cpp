#include "ir/analysis/count_rows.h"

#include "ir/support/limits.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/IntEqClasses.h>

#include <map>
#include <set>

namespace quboc {
namespace {

using Conflict = std::array<Literal, 2>;

/// A row is taken whole or not at all.
std::vector<Conflict> takeConflicts(std::span<const CountRow* const> rows,
                                    std::vector<std::size_t>& degrees) {
  std::vector<Conflict> taken;
  llvm::DenseMap<std::pair<Var, Var>, Conflict> onPair;
  for (const CountRow* row : rows) {
    std::vector<Conflict> added;
    std::map<Var, std::size_t> more;
    bool fits = true;
    for (std::size_t later = 0; later < row->literals.size(); ++later) {
      for (const Literal& earlier : std::span(row->literals).first(later)) {
        const Conflict conflict{earlier, row->literals[later]};
        if (const auto known = onPair.find({conflict[0].var, conflict[1].var}); known != onPair.end()) {
          // Two conflicts on a pair can tie its bits together, which no single flip gets past.
          fits = fits && known->second == conflict;
          continue;
        }
        added.push_back(conflict);
        for (const Literal& end : conflict)
          fits = fits && degrees[end.var] + ++more[end.var] <= limits::flipControls;
      }
    }
    if (!fits) continue;
    for (const Conflict& conflict : added) {
      onPair[{conflict[0].var, conflict[1].var}] = taken.emplace_back(conflict);
      for (const Literal& end : conflict) ++degrees[end.var];
    }
  }
  return taken;
}

/// For each variable, whether it is 1 in the state that meets the most conflicts among two guesses. A
/// variable with one sign in all its conflicts meets them all.
std::vector<bool> chooseRestingState(std::span<const Conflict> conflicts, std::size_t variables) {
  std::vector<bool> occurs(2 * variables);
  for (const Conflict& conflict : conflicts)
    for (const Literal& end : conflict) occurs[codeOf(end)] = true;
  const auto isMixed = [&](Var var) { return occurs[codeOf({var, false})] && occurs[codeOf({var, true})]; };
  std::array<std::size_t, 2> violated{};
  for (const auto& [a, b] : conflicts)
    if (isMixed(a.var) && isMixed(b.var) && a.negated == b.negated) ++violated[a.negated ? 0 : 1];
  std::vector<bool> state(variables);
  for (Var var = 0; var < variables; ++var)
    state[var] = isMixed(var) ? violated[1] < violated[0] : occurs[codeOf({var, true})];
  return state;
}

/// The place of each variable: after those that it needs to leave their rest, cycles aside, and otherwise by
/// degree, as a greedy search takes them.
std::vector<std::size_t> rankVariables(std::span<const Conflict> conflicts, const std::vector<bool>& rest,
                                       std::span<const std::size_t> degrees) {
  std::vector<std::vector<Var>> dependents(rest.size());
  std::vector<std::size_t> needs(rest.size()), ranks(rest.size());
  for (const auto& [a, b] : conflicts) {
    const bool holdsAtRest = a.negated != rest[a.var];
    if (holdsAtRest == (b.negated != rest[b.var])) continue;
    dependents[(holdsAtRest ? a : b).var].push_back((holdsAtRest ? b : a).var);
    ++needs[(holdsAtRest ? b : a).var];
  }
  const auto keyOf = [&](Var var) { return std::tuple{needs[var], degrees[var], var}; };
  std::set<std::tuple<std::size_t, std::size_t, Var>> waiting;
  for (Var var = 0; var < rest.size(); ++var)
    if (degrees[var] > 0) waiting.insert(keyOf(var));
  for (std::size_t rank = 0; !waiting.empty(); ++rank) {
    const Var next = std::get<2>(waiting.extract(waiting.begin()).value());
    ranks[next] = rank;
    for (const Var var : dependents[next]) {
      if (waiting.erase(keyOf(var)) == 0) continue;
      --needs[var];
      waiting.insert(keyOf(var));
    }
  }
  return ranks;
}

/// An exchange gets from one bit of a clique to another at once, where flips go by way of none.
void countIfClique(MixerGroup& group, const std::vector<bool>& rest) {
  const std::size_t size = group.literals.size();
  const auto isPlain = [&](const Conflict& conflict) {
    return std::ranges::all_of(conflict, [&](Literal end) { return end.negated == rest[end.var]; });
  };
  if (2 * group.conflicts.size() == size * (size - 1) && std::ranges::all_of(group.conflicts, isPlain))
    group = {MixerGroup::Count, group.literals, 0, 1};
}

} // namespace

std::vector<MixerGroup> groupConflicts(std::span<const CountRow* const> rows, std::size_t variables) {
  std::vector<std::size_t> degrees(variables);
  std::vector<Conflict> conflicts = takeConflicts(rows, degrees);
  const std::vector<bool> rest = chooseRestingState(conflicts, variables);
  const std::vector<std::size_t> ranks = rankVariables(conflicts, rest, degrees);
  // Any state can then come to rest, from its last variable back.
  std::erase_if(conflicts, [&](const Conflict& conflict) {
    const Literal later = conflict[ranks[conflict[0].var] > ranks[conflict[1].var] ? 0 : 1];
    return later.negated != rest[later.var];
  });
  llvm::IntEqClasses classes(static_cast<unsigned>(variables));
  for (const auto& [a, b] : conflicts) classes.join(a.var, b.var);
  std::map<unsigned, MixerGroup> components;
  for (const Conflict& conflict : conflicts)
    components.try_emplace(classes.findLeader(conflict[0].var), MixerGroup{MixerGroup::Conflicts, {}})
        .first->second.conflicts.push_back(conflict);
  for (Var var = 0; var < variables; ++var)
    if (const auto found = components.find(classes.findLeader(var)); found != components.end())
      found->second.literals.push_back({var, rest[var]});
  std::vector<MixerGroup> groups;
  for (auto& [leader, group] : components) {
    std::sort(group.literals.begin(), group.literals.end(),
              [&](Literal a, Literal b) { return ranks[a.var] < ranks[b.var]; });
    countIfClique(groups.emplace_back(std::move(group)), rest);
  }
  return groups;
}

} // namespace quboc
