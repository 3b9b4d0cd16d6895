#pragma once

#include "ir/qubo.h"

namespace quboc {

class Output;

/// Every earlier version must stay readable. Version 2 of the IR text adds options, certificates and
/// blocks. Version 3 adds definitions, the values of integers, the readout, fixings, mixers, and some passes.
/// Version 4 allows integers after `encode`, and adds the options and the passes for targets. Version 2 of
/// the compiled file adds those too, and models that are no QUBO. A model is written as the first version
/// that holds it.
inline constexpr int irVersion = 4, jsonVersion = 2;

/// The first version that has the pass. A new pass has the newest.
inline int versionOf(Stage pass) {
  using enum Stage;
  constexpr std::array first{Encode, Scale,    Simplify,   Tabulate, Weigh,      Tune,  Clauses,
                             Slack,  Penalize, Quadratize, Reduce,   Components, Ising, Fit};
  constexpr std::array third{Eliminate, Bound, Lower, Presolve, Parabola, Balance, Mixer};
  return std::ranges::count(first, pass) > 0 ? 1 : std::ranges::count(third, pass) > 0 ? 3 : irVersion;
}

inline int versionOf(PassSet passes) {
  int version = 1;
  for (const Stage pass : passes.list()) version = std::max(version, versionOf(pass));
  return version;
}

void printModel(AnyStage model, Output& out);
/// The text of a model that is this problem and no more.
void printSource(const Source& source, Output& out);
std::string modelText(AnyStage model);
/// For people who follow the passes: without the source, the places, and the variables that decode to
/// themselves.
std::string briefText(AnyStage model);

/// Reads what `printModel` wrote, or a person did, and verifies it. It may be at any stage: see `Parts`.
ir::Qubo parseModel(const SourceFile& file);
/// Reads what `printSource` wrote.
Source parseSource(const SourceFile& file);

/// Whether a byte may stand in a name that needs no quotes.
inline bool isBareNameByte(char c) {
  return isLetter(c) || isDigit(c) || c == '_' || c == '.' || (c & 0x80) != 0;
}
inline bool isBareLabelByte(char c) { return isBareNameByte(c) || c == ',' || c == '-'; }

} // namespace quboc
