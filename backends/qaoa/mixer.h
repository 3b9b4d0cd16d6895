#pragma once

#include "backends/qaoa/circuit.h"
#include "ir/qubo.h"

#include <llvm/ADT/SmallVector.h>

/// A mixer, as what it does to the basis states. Gates, angles and the simulation all go by this. Each qubit
/// holds the literal that its group lists.
namespace quboc {

/// Pairs up some basis states, and applies exp(-i strength beta X) within each pair.
struct MixerMove {
  enum Kind : std::uint8_t {
    Flip,       ///< of the first qubit, where no literal of `controls` holds
    ParityFlip, ///< of the first qubit, where the others have the parity `isOdd`
    Exchange    ///< of the first half of the qubits with the second, where they differ
  } kind;
  llvm::SmallVector<Qubit, 2> qubits;
  std::vector<Literal> controls = {};
  bool isOdd = false;
  double strength = 1;

  /// Calls `flip` on each qubit in which a state differs from its partner. `isOn` reads the state.
  template <typename IsOn, typename OnFlip> void findPartner(IsOn isOn, OnFlip flip) const {
    if (kind == Exchange) {
      for (std::size_t half = qubits.size() / 2, k = 0; k < half; ++k) {
        if (isOn(qubits[k]) == isOn(qubits[half + k])) continue;
        flip(qubits[k]);
        flip(qubits[half + k]);
      }
    } else if (std::ranges::none_of(controls, [&](Literal each) { return isOn(each.var) != each.negated; }) &&
               (std::count_if(qubits.begin() + 1, qubits.end(), isOn) % 2 != 0) == isOdd) {
      flip(qubits[0]);
    }
  }
};

/// Qubits that start and mix apart from all others: a group, or one qubit under the X mixer.
struct MixerFactor {
  /// Null for that one qubit.
  const MixerGroup* group;
  llvm::SmallVector<Qubit, 2> qubits;
  /// In time order. Under conflicts there is one for each qubit, in their order.
  std::vector<MixerMove> moves;
};

/// The model must outlive them.
std::vector<MixerFactor> mixerFactors(const ir::Qubo& model);

/// Counts and permutations start with all their states alike. Conflicts start a qubit at a time, in their
/// order: it goes on with that chance, where no earlier literal of these holds.
struct GreedyStep {
  std::vector<Literal> controls;
  double chance;
};
std::vector<GreedyStep> greedyStart(const MixerFactor& conflicts);

/// From all qubits off.
void addStart(const MixerFactor& factor, GateList& list);
void addMove(const MixerMove& move, GateList& list);

/// Rotates the first qubit by twice the angle towards the second, within the states where they differ.
void addGivens(Qubit a, Qubit b, double angle, GateList& list);
/// An `Ry` or `Rz` on the target where none of the literals holds, with no spare qubit.
void addControlled(Gate::Kind axis, Qubit target, std::span<const Literal> controls, Angle angle,
                   GateList& list);

} // namespace quboc
