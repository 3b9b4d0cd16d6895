#pragma once

#include "backends/qaoa/mixer.h"

/// Starts and moves, as gates.
namespace quboc {

/// From all qubits off.
void addStart(const MixerFactor& factor, GateList& list);
void addMove(const Move& move, GateList& list);

/// Rotates the first qubit by twice the angle towards the second, within the states where they differ.
void addGivens(Qubit a, Qubit b, double angle, GateList& list);
/// An `Ry` or `Rz` on the target where none of the literals holds, with no spare qubit.
void addControlled(Gate::Kind axis, Qubit target, std::span<const Literal> controls, Angle angle,
                   GateList& list);

} // namespace quboc
