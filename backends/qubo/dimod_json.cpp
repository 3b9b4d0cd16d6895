// What dimod's `BinaryQuadraticModel.from_serializable` takes.

#include "backends/qubo/json_text.h"

namespace quboc {

void writeDimodJson(Emission& emission) {
  Output& out = emission.out;
  out.print(R"({{
    "type": "BinaryQuadraticModel", "version": {{"bqm_schema": "3.0.0"}},
    "use_bytes": false, "index_type": "int32", "bias_type": "float64", "info": {{}},
    "num_variables": {}, "num_interactions": {}, "variable_type": "{}",
    "variable_labels": )",
            emission.variables().size(), emission.couplingCount(), emission.overSpins() ? "SPIN" : "BINARY");
  writeNames(emission.variables(), out);
  out << ",\n    \"offset\": " << emission.energy().constant() << ",\n    \"linear_biases\": ";
  writeNumbers(denseLinear(emission.model), out);
  out << ",\n    ";
  writeCouplings(emission, {"quadratic_head", "quadratic_tail", "quadratic_biases"});
  out << "\n}\n";
}

} // namespace quboc
