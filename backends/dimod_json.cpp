// What dimod's `BinaryQuadraticModel.from_serializable` takes.

#include "backends/json_text.h"

namespace quboc {

void writeDimodJson(Emission& emission) {
  Output& out = emission.out;
  const Terms couplings = emission.energy().quadratic();
  out.print(R"({{
    "type": "BinaryQuadraticModel", "version": {{"bqm_schema": "3.0.0"}},
    "use_bytes": false, "index_type": "int32", "bias_type": "float64", "info": {{}},
    "num_variables": {}, "num_interactions": {}, "variable_type": "{}",
    "variable_labels": )",
            emission.variables().size(), couplings.size(), emission.overSpins() ? "SPIN" : "BINARY");
  writeNames(emission.variables(), out);
  out << ",\n    \"offset\": " << emission.energy().constant << ",\n    \"linear_biases\": ";
  writeNumbers(denseLinear(emission.model), out);
  out << ",\n    ";
  writeCouplings(couplings, {"quadratic_head", "quadratic_tail", "quadratic_biases"}, out);
  out << "\n}\n";
}

} // namespace quboc
