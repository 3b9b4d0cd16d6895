#pragma once

#include "backends/qubo/writers.h"

namespace quboc {

struct Format {
  enum Trait : std::uint16_t {
    /// Ising models; otherwise only QUBOs over bits.
    HoldsSpins = 1,
    HoldsHigherTerms = 2,
    /// The user's model, so that samples can be decoded.
    HoldsSource = 4,
    /// It has no place for the constant, so the summary states it.
    LacksOffset = 8,
    /// It is a circuit.
    TakesAngles = 16,
    /// It has the mixer, or is used with one.
    HoldsMixer = 32,
    /// A model at any stage; otherwise only a finished one.
    HoldsEveryStage = 64,
    /// The rows that a target enforces itself.
    HoldsConstraints = 128,
    /// Of those, only linear inequalities over bits. The others need their weights.
    NeedsWeights = 256,
    /// By its own convention, an entry is twice or half a coefficient.
    ScalesEntries = 512,
  };
  /// The name is for `--to`, the extension may be empty, and the audience completes "for ..." in `--help`.
  std::string_view name, extension, audience;
  /// Null for the IR, which `writeModel` prints at any stage.
  void (*write)(Emission&) = nullptr;
  unsigned traits = 0;
  /// The target that it implies.
  std::string_view target = {};

  [[nodiscard]] bool has(Trait trait) const { return (traits & trait) != 0; }
};

std::span<const Format> allFormats();
/// By name if there is one, and otherwise by the extension of the path. Fails with bad usage.
const Format& chooseFormat(std::string_view name, std::string_view path);
/// Fails when the format cannot hold the model.
void checkFits(const Format& format, AnyStage any);

/// The model must fit. Returns notes for the summary.
std::vector<std::string> writeModel(const Format& format, AnyStage model, const WriteOptions& options,
                                    Output& out);

/// Fails when the energy lacks a row that only a circuit keeps. `purpose` completes "cannot ...".
void requireAllPenalties(const Lowered& model, std::string_view purpose);

} // namespace quboc
