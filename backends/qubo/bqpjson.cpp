// The bqpjson format, version 1.0.0. Variables are numbered, and their names go into the metadata.

#include "backends/qubo/json_text.h"

namespace quboc {

void writeBqpjson(Emission& emission) {
  Output& out = emission.out;
  const Terms linear = emission.energy().linear();
  out << "{\n  \"version\": \"1.0.0\", \"id\": 0, \"variable_domain\": \""
      << (emission.overSpins() ? "spin" : "boolean")
      << "\", \"scale\": 1.0, \"offset\": " << emission.energy().constant()
      << ",\n  \"metadata\": {\"variable_names\": ";
  writeNames(emission.variables(), out);
  out << "},\n  \"variable_ids\": ";
  out.list(emission.variables().size(), [](std::size_t var, Output& block) { block << var; });
  out << ",\n  \"linear_terms\": ";
  out.list(linear.size(), [&](std::size_t k, Output& block) {
    block << "\n    {\"id\": " << linear[k].monomial.first() << ", \"coeff\": " << linear[k].coefficient
          << '}';
  });
  out << ",\n  \"quadratic_terms\": ";
  listCouplings(emission, [](const Term& term, Output& block) {
    const auto& [pair, coefficient] = term;
    block << "\n    {\"id_tail\": " << pair.first() << ", \"id_head\": " << pair.second()
          << ", \"coeff\": " << coefficient << '}';
  });
  out << "\n}\n";
}

} // namespace quboc
