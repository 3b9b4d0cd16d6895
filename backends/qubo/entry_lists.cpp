// The formats that list a matrix as lines of `i j value`: qbsolv, COO, Biq Mac, MQLib and Matrix Market.

#include "backends/qubo/writers.h"

namespace quboc {
namespace {

/// Never with an exponent, since dimod's COO reader drops such lines without a word.
void writeEntry(Var row, Var column, const Number& value, Output& out) {
  out << row << ' ' << column << ' ';
  if (value.isSmall()) {
    out << value << '\n';
    return;
  }
  std::array<char, 1100> digits;
  out << std::string_view(
             digits.data(),
             std::to_chars(digits.begin(), digits.end(), value.toDouble(), std::chars_format::fixed).ptr)
      << '\n';
}

/// The diagonal is written in full, so that a variable with no term still exists.
void writeEntries(Emission& emission, Var firstIndex, const Number& diagonalFactor,
                  const Number& couplingFactor) {
  const std::vector<Number> linear = denseLinear(emission.model);
  for (Var var = 0; var < linear.size(); ++var)
    writeEntry(var + firstIndex, var + firstIndex, linear[var] * diagonalFactor, emission.out);
  emission.forEachCoupling([&](const Term& term, Output& block) {
    const auto& [pair, coefficient] = term;
    writeEntry(pair.first() + firstIndex, pair.second() + firstIndex, coefficient * couplingFactor, block);
  });
}

void writeSparse(Emission& emission, const Number& sign) {
  const std::size_t size = emission.variables().size();
  emission.out << size << ' ' << size + emission.couplingCount() << '\n';
  writeEntries(emission, 1, sign, sign / 2);
}

} // namespace

void writeQbsolv(Emission& emission) {
  const std::size_t size = emission.variables().size();
  emission.out << "c offset " << emission.energy().constant() << "\np qubo 0 " << size << ' ' << size << ' '
               << emission.couplingCount() << '\n';
  writeEntries(emission, 0, 1, 1);
}

void writeCoo(Emission& emission) {
  emission.out << "# vartype=" << (emission.overSpins() ? "SPIN" : "BINARY") << '\n';
  writeEntries(emission, 0, 1, 1);
}

/// As `general`, so that x'Qx is the energy. Readers differ on whether a `symmetric` entry counts twice.
void writeMatrixMarket(Emission& emission) {
  const std::size_t size = emission.variables().size();
  emission.out << "%%MatrixMarket matrix coordinate real general\n% The upper triangle of "
               << (emission.overSpins() ? "an Ising model, with the fields" : "a QUBO, with the linear terms")
               << " on the diagonal. Its offset is " << emission.energy().constant() << ".\n"
               << size << ' ' << size << ' ' << size + emission.couplingCount() << '\n';
  writeEntries(emission, 1, 1, 1);
  if (emission.overSpins())
    emission.notes.emplace_back("it is over spins, so a solver for QUBOs would misread it");
}

void writeBiqMac(Emission& emission) { writeSparse(emission, 1); }

void writeMqlib(Emission& emission) {
  writeSparse(emission, -1);
  emission.notes.emplace_back("MQLib maximizes, so negate its values");
}

std::vector<Number> denseLinear(const ir::Qubo& model) {
  std::vector<Number> linear(model.problem.variables.size());
  for (const Term& term : model.problem.objective.linear()) linear[term.monomial.first()] = term.coefficient;
  return linear;
}

} // namespace quboc
