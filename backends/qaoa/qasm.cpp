// A QAOA circuit in OpenQASM 2, in OpenQASM 3, and in the part of that which Braket takes.

#include "backends/qaoa/qaoa.h"

#include <cmath>

namespace quboc {
namespace {

struct Dialect {
  std::string_view header, controlledNot;
  bool isSecondVersion = false;
  /// Whether angles that are not asked for become inputs.
  bool leavesAnglesOpen = false;
  bool measuresRegisters = true;
};

constexpr EnumNames<Gate::Kind, 5> gateNames{{"rx", "ry", "rz", "h", "x"}};

class QasmWriter {
public:
  QasmWriter(const Circuit& circuit, const Dialect& dialect, Output& out)
      : circuit_(circuit), dialect_(dialect), out_(out) {}

  void write(Variables variables, bool isRouted) {
    out_ << dialect_.header;
    for (Var var = 0; var < variables.size(); ++var)
      out_ << (isRouted ? "// c[" : "// q[") << var << "] is " << jsonQuoted(variables[var].name, true)
           << '\n';
    if (variables.empty()) return;
    for (std::size_t layer = 0; layer < circuit_.layers && circuit_.angles.empty(); ++layer)
      out_.print("input float[64] gamma_{0};\ninput float[64] beta_{0};\n", layer);
    out_ << (dialect_.isSecondVersion
                 ? fmt::format("qreg q[{}];\ncreg c[{}];\n", circuit_.qubits, variables.size())
                 : fmt::format("qubit[{}] q;\nbit[{}] c;\n", circuit_.qubits, variables.size()));
    for (const Circuit::Step& step : circuit_.steps) {
      if (step.opensLayer && !circuit_.angles.empty())
        out_ << "// gamma = " << circuit_.angles[step.layer].gamma
             << ", beta = " << circuit_.angles[step.layer].beta << '\n';
      for (const Gate& gate : circuit_.blocks[step.block].gates) writeGate(gate, step.layer);
    }
    if (dialect_.measuresRegisters && !isRouted) return measure("q", "c");
    for (Var var = 0; var < variables.size(); ++var)
      measure(fmt::format("q[{}]", circuit_.measured[var]), fmt::format("c[{}]", var));
  }

private:
  void writeAngle(Angle angle, std::size_t layer) {
    const bool isInput = angle.parameter != Angle::None && circuit_.angles.empty(),
               isGamma = angle.parameter == Angle::Gamma;
    if (angle.parameter != Angle::None && !isInput)
      angle.factor *= isGamma ? circuit_.angles[layer].gamma : circuit_.angles[layer].beta;
    if (!std::isfinite(angle.factor))
      fail(Status::BadUsage, "an angle of the circuit is not a finite number");
    std::string number = fmt::format("{}", angle.factor);
    // Strict OpenQASM 2 wants a point in every real number.
    if (number.find('.') == std::string::npos) number.insert(std::min(number.find('e'), number.size()), ".0");
    out_ << '(' << number;
    if (isInput) out_ << (isGamma ? "*gamma_" : "*beta_") << layer;
    out_ << ')';
  }

  void writeGate(const Gate& gate, std::size_t layer) {
    if (gate.kind == Gate::Cx)
      out_ << dialect_.controlledNot << " q[" << gate.control << "],";
    else
      out_ << gateNames[gate.kind];
    if (gate.isRotation()) writeAngle(gate.angle, layer);
    out_ << " q[" << gate.target << "];\n";
  }

  void measure(std::string_view qubits, std::string_view bits) {
    out_ << (dialect_.isSecondVersion ? fmt::format("measure {} -> {};\n", qubits, bits)
                                      : fmt::format("{} = measure {};\n", bits, qubits));
  }

  const Circuit& circuit_;
  const Dialect& dialect_;
  Output& out_;
};

void writeQaoa(Emission& emission, const Dialect& dialect) {
  const WriteOptions& options = emission.options;
  const Qaoa qaoa(emission.model, emission.out.threads());
  Circuit circuit = qaoa.circuit(options);
  if (!dialect.leavesAnglesOpen || options.angles || !options.gamma.empty())
    circuit.angles = qaoa.angles(options);
  QasmWriter(circuit, dialect, emission.out).write(emission.variables(), options.coupling.has_value());
  emission.notes.push_back(circuit.size().describe());
}

} // namespace

void writeQasm2(Emission& emission) {
  writeQaoa(
      emission,
      {.header = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n", .controlledNot = "cx", .isSecondVersion = true});
}

void writeQasm3(Emission& emission) {
  writeQaoa(emission, {.header = "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n",
                       .controlledNot = "cx",
                       .leavesAnglesOpen = true});
}

void writeBraket(Emission& emission) {
  writeQaoa(emission, {.header = "OPENQASM 3.0;\n", .controlledNot = "cnot", .measuresRegisters = false});
}

} // namespace quboc
