#pragma once

#include "backends/qubo/writers.h"

namespace quboc {

struct Format {
  enum Trait : std::uint8_t {
    HoldsSpins = 1,
    HoldsHigherTerms = 2,
    /// It takes a model at any stage.
    HoldsConstraints = 4,
    HoldsSource = 8,
    LacksOffset = 16,
    TakesAngles = 32,
    /// It has the mixer, or is used with one.
    HoldsMixer = 64,
  };
  std::string_view name, extension, audience;
  void (*write)(Emission&);
  unsigned traits = 0;

  [[nodiscard]] bool has(Trait trait) const { return (traits & trait) != 0; }
};

std::span<const Format> allFormats();
/// By name if there is one, and otherwise by the extension of the path. Fails with bad usage.
const Format& chooseFormat(std::string_view name, std::string_view path);
/// Fails when the format cannot hold the model.
void checkFits(const Format& format, const Model& model);

/// Fails when the energy lacks a row that only a circuit keeps. `purpose` completes "cannot ...".
void requireAllPenalties(const Model& model, std::string_view purpose);

} // namespace quboc
