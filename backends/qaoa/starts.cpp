// The states that the mixers start from. All have positive amplitudes, as the highest state of a mixer has.

#include "backends/qaoa/mixer.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace quboc {
namespace {

/// An `Ry` by twice this leaves a qubit off with that chance.
double angleOfChance(double off) { return std::acos(std::sqrt(std::clamp(off, 0.0, 1.0))); }
double ratio(std::size_t a, std::size_t b) { return static_cast<double>(a) / static_cast<double>(b); }

/// An `Ry` by twice the angle on a qubit that is off, where the control is on.
void raiseIf(Qubit control, Qubit target, double angle, GateList& list) {
  list.add(Gate::Ry, target, {std::numbers::pi / 2 - angle});
  list.cx(control, target);
  list.add(Gate::Ry, target, {angle - std::numbers::pi / 2});
}

void addOneHotStart(std::span<const Qubit> qubits, GateList& list) {
  list.add(Gate::X, qubits[0]);
  for (std::size_t k = 0; k + 1 < qubits.size(); ++k) {
    const double angle = angleOfChance(ratio(1, qubits.size() - k));
    if (k == 0)
      list.add(Gate::Ry, qubits[1], {2 * angle});
    else
      raiseIf(qubits[k], qubits[k + 1], angle, list);
    list.cx(qubits[k + 1], qubits[k]);
  }
}

/// Turns the last k qubits on, for each count k with its share of the states.
void addUnaryCount(std::span<const Qubit> qubits, std::size_t lower, std::size_t upper, GateList& list) {
  const std::vector<double> shares = sharesOfCounts(qubits.size(), lower, upper);
  std::vector<double> atLeast(shares.size());
  std::partial_sum(shares.rbegin(), shares.rend(), atLeast.rbegin());
  for (std::size_t count = 0; count < upper; ++count) {
    const std::size_t next = qubits.size() - 1 - count;
    const double angle = angleOfChance(atLeast[count] > 0 ? shares[count] / atLeast[count] : 1);
    if (count < lower)
      list.add(Gate::X, qubits[next]);
    else if (count == lower)
      list.add(Gate::Ry, qubits[next], {2 * angle});
    else
      raiseIf(qubits[next + 1], qubits[next], angle, list);
  }
}

/// Bärtschi and Eidenbenz's circuit takes each such count to its Dicke state.
void addDickeStart(std::span<const Qubit> qubits, std::size_t lower, std::size_t upper, GateList& list) {
  addUnaryCount(qubits, lower, upper, list);
  for (std::size_t size = qubits.size(); size >= 2; --size) {
    const std::size_t settled = qubits.size() - size;
    for (std::size_t on = std::max(lower, settled + 1) - settled; on <= std::min(upper, size - 1); ++on) {
      const double angle = angleOfChance(ratio(on, size));
      const Qubit before = qubits[size - 1 - on], first = qubits[size - on], last = qubits[size - 1];
      if (on == 1) {
        addGivens(before, last, angle, list);
        continue;
      }
      list.cx(before, last);
      addControlled(Gate::Ry, before, std::array{Literal{last, true}, Literal{first, true}}, {2 * angle},
                    list);
      list.cx(before, last);
    }
  }
}

/// A Toffoli gate, up to a sign on a state that does not occur.
void addAnd(Qubit a, Qubit b, Qubit target, GateList& list) {
  constexpr double eighth = std::numbers::pi / 4;
  list.add(Gate::Ry, target, {eighth});
  for (const auto& [control, angle] : {std::pair{b, eighth}, {a, -eighth}, {b, -eighth}}) {
    list.cx(control, target);
    list.add(Gate::Ry, target, {angle});
  }
}

/// Each new row takes any column, and the row that had it moves to the new column.
void addPermutationStart(std::span<const Qubit> cells, std::size_t side, GateList& list) {
  list.add(Gate::X, cells[0]);
  for (std::size_t last = 1; last < side; ++last) {
    addOneHotStart(cells.subspan(last * side, last + 1), list);
    for (std::size_t column = 0; column < last; ++column) {
      for (std::size_t row = 0; row < last; ++row) {
        const Qubit from = cells[row * side + column], to = cells[row * side + last];
        list.cx(to, from);
        addAnd(cells[last * side + column], from, to, list);
        list.cx(to, from);
      }
    }
  }
}

} // namespace

void addStart(const MixerFactor& factor, GateList& list) {
  const MixerGroup* group = factor.group;
  if (group == nullptr) {
    list.add(Gate::H, factor.qubits[0]);
  } else if (group->kind == MixerGroup::Permutation) {
    addPermutationStart(factor.qubits, group->side(), list);
  } else if (group->kind == MixerGroup::Conflicts) {
    const Qubit* qubit = factor.qubits.data();
    for (const auto& [controls, chance] : greedyStart(factor))
      addControlled(Gate::Ry, *qubit++, controls, {2 * angleOfChance(1 - chance)}, list);
  } else if (group->lower == 1 && group->upper == 1) {
    addOneHotStart(factor.qubits, list);
  } else {
    addDickeStart(factor.qubits, group->lower, group->upper, list);
  }
}

} // namespace quboc
