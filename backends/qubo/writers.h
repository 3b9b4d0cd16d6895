#pragma once

#include "ir/algebra/coupling_statistics.h"
#include "ir/qubo.h"
#include "ir/support/output.h"

namespace quboc {

/// What a writer is given, and what it has to say for the summary.
struct Emission {
  const ir::Qubo& model;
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

/// The linear coefficient of every variable.
std::vector<Number> denseLinear(const ir::Qubo& model);

/// The names as the LP format can hold them, and then that of the fixed variable which carries the offset.
std::vector<std::string> lpNames(Variables variables);

/// What a text format multiplies the objective by. That gives a model with constraints the user's own units
/// and sense, if its decimals are short enough to be exact. Otherwise a note says what the objective is.
Number objectiveFactor(Emission& emission);

/// dimod's framing: the mark, the length in `lengthBytes`, and the content, padded to a multiple of 64 bytes.
void writeDimodSection(std::string_view mark, std::string_view content, Output& out,
                       std::size_t lengthBytes = 4);

void writeJson(Emission& emission);
void writeBqm(Emission& emission);
void writeDimodJson(Emission& emission);
void writeQbsolv(Emission& emission);
void writeCoo(Emission& emission);
void writeBqpjson(Emission& emission);
void writeBiqMac(Emission& emission);
void writeMqlib(Emission& emission);
void writeMatrixMarket(Emission& emission);
void writeQci(Emission& emission);
void writeLp(Emission& emission);

} // namespace quboc
