#pragma once

#include "algebra/coupling_survey.h"
#include "ir/model.h"
#include "support/output.h"

namespace quboc {

/// What a writer is given, and what it has to say for the summary.
struct Emission {
  const Model& model;
  const WriteOptions& options;
  Output& out;
  std::vector<std::string> notes = {};

  [[nodiscard]] const Energy& energy() const { return model.problem.objective; }
  [[nodiscard]] Variables variables() const { return model.problem.variables; }
  [[nodiscard]] bool overSpins() const { return model.hasRun(Stage::Ising); }
  [[nodiscard]] std::size_t couplingCount() const { return energy().couplingCount(out.threads()); }

  /// Calls `write(term, output)` for every coupling, on several threads. What it writes stays in order.
  template <typename Write> void forEachCoupling(Write write) const {
    CouplingRows rows = energy().upperRows(out.threads());
    out.blocks(rows.bandCount(), [&](std::size_t band, int worker, Output& block) {
      for (const Term& term : rows.band(band, worker)) write(term, block);
    });
  }
};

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

/// The linear coefficient of every variable.
std::vector<Number> denseLinear(const Model& model);

/// The names as the LP format can hold them, and then that of the fixed variable which carries the offset.
std::vector<std::string> lpNames(Variables variables);

void writeJson(Emission& emission);
void writeBqm(Emission& emission);
void writeDimodJson(Emission& emission);
void writeQbsolv(Emission& emission);
void writeCoo(Emission& emission);
void writeBqpjson(Emission& emission);
void writeBiqMac(Emission& emission);
void writeMqlib(Emission& emission);
void writeLp(Emission& emission);
void writeQasm2(Emission& emission);
void writeQasm3(Emission& emission);
void writeBraket(Emission& emission);
void writePauli(Emission& emission);

} // namespace quboc
