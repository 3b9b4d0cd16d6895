// The gates of a mixer's moves. The XY mixer is that of Wang, Rubin, Dominy and Rieffel, and the controlled
// flips are those of Hadfield and others.

#include "backends/qaoa/mixer.h"

#include <numbers>

namespace quboc {
namespace {

constexpr double quarterTurn = std::numbers::pi / 2;

/// One rotation for each subset of the controls, in Gray code order.
void addMultiplexed(Gate::Kind axis, Qubit target, std::span<const Literal> controls, Angle angle,
                    GateList& list) {
  const std::size_t subsets = std::size_t{1} << controls.size();
  angle = angle * (1 / static_cast<double>(subsets));
  for (std::size_t subset = 1; subset <= subsets; ++subset) {
    list.add(axis, target, angle);
    if (controls.empty()) return;
    const Literal next = controls[std::min<std::size_t>(std::countr_zero(subset), controls.size() - 1)];
    list.cx(next.var, target);
    if (next.negated) angle = angle * -1;
  }
}

void addControlledRx(Qubit target, std::span<const Literal> controls, Angle angle, GateList& list) {
  if (controls.empty()) return list.add(Gate::Rx, target, angle);
  list.add(Gate::H, target);
  addControlled(Gate::Rz, target, controls, angle, list);
  list.add(Gate::H, target);
}

void addParityFlip(const MixerMove& move, Angle angle, GateList& list) {
  const Qubit target = move.qubits[0];
  list.add(Gate::H, target);
  for (const double sign : {1, move.isOdd ? -1 : 1}) {
    list.add(Gate::Rz, target, angle * (sign / 2));
    for (const Qubit other : std::span(move.qubits).subspan(1)) list.cx(other, target);
  }
  list.add(Gate::H, target);
}

/// exp(-i t (XX + YY) / 4), for the angle t.
void addXy(Qubit a, Qubit b, Angle angle, GateList& list) {
  for (const Qubit qubit : {a, b}) list.add(Gate::Rx, qubit, {quarterTurn});
  list.cx(a, b);
  list.add(Gate::Rx, a, angle * 0.5);
  list.add(Gate::Rz, b, angle * 0.5);
  list.cx(a, b);
  for (const Qubit qubit : {a, b}) list.add(Gate::Rx, qubit, {-quarterTurn});
}

/// Two rows of a permutation differ in two columns. In the eigenbasis of each column's swap, the swap of the
/// rows is the parity of the first.
void addRowSwap(std::span<const Qubit> first, std::span<const Qubit> second, Angle angle, GateList& list) {
  for (std::size_t k = 0; k < first.size(); ++k) addGivens(first[k], second[k], quarterTurn / 2, list);
  list.rotateParity(first, angle);
  for (std::size_t k = 0; k < first.size(); ++k) addGivens(first[k], second[k], -quarterTurn / 2, list);
}

} // namespace

void addGivens(Qubit a, Qubit b, double angle, GateList& list) {
  list.add(Gate::Ry, a, {quarterTurn});
  list.cx(a, b);
  for (const Qubit qubit : {a, b}) list.add(Gate::Ry, qubit, {angle});
  list.cx(a, b);
  list.add(Gate::Ry, a, {-quarterTurn});
}

void addControlled(Gate::Kind axis, Qubit target, std::span<const Literal> controls, Angle angle,
                   GateList& list) {
  if (controls.size() <= 4) return addMultiplexed(axis, target, controls, angle, list);
  // Each half of the controls turns the axis around, and the quarters add up only if both do.
  const std::array halves{controls.first(controls.size() / 2), controls.subspan(controls.size() / 2)};
  for (int quarter = 0; quarter < 4; ++quarter) {
    list.add(axis, target, angle * (quarter % 2 == 0 ? 0.25 : -0.25));
    addControlledRx(target, halves[quarter % 2], {quarter < 2 ? 2 * quarterTurn : -2 * quarterTurn}, list);
  }
}

void addMove(const MixerMove& move, GateList& list) {
  const Angle angle{2 * move.strength, Angle::Beta};
  const std::span<const Qubit> qubits = move.qubits;
  if (move.kind == MixerMove::Flip)
    addControlledRx(qubits[0], move.controls, angle, list);
  else if (move.kind == MixerMove::ParityFlip)
    addParityFlip(move, angle, list);
  else if (qubits.size() == 2)
    addXy(qubits[0], qubits[1], angle, list);
  else
    addRowSwap(qubits.first(qubits.size() / 2), qubits.last(qubits.size() / 2), angle, list);
}

} // namespace quboc
