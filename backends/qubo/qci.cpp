// The polynomial file of QCi's Dirac-3. Variables count from 1, and zeros pad each term to the greatest
// degree.

#include "backends/qubo/writers.h"

namespace quboc {

void writeQci(Emission& emission) {
  Output& out = emission.out;
  const Terms terms = emission.energy().expanded(out.threads()).terms;
  const std::size_t least = terms.empty() ? 1 : terms.front().monomial.degree(),
                    greatest = terms.empty() ? 1 : terms.back().monomial.degree();
  out.print(
      R"({{"file_name": "quboc", "file_config": {{"polynomial": {{"num_variables": {}, "min_degree": {}, )"
      R"("max_degree": {}, "data": )",
      emission.variables().size(), least, greatest);
  out.list(terms.size(), [&](std::size_t index, Output& block) {
    const std::span<const Var> vars = terms[index].monomial.vars();
    const std::size_t padding = greatest - vars.size();
    (block << "\n  {\"idx\": ").list(greatest, [&](std::size_t place, Output& text) {
      text << (place < padding ? 0 : vars[place - padding] + 1);
    });
    block << ", \"val\": " << terms[index].coefficient << '}';
  });
  out << "}}}\n";
  emission.notes.emplace_back("run it as sample-hamiltonian-integer, with 2 levels for each variable");
}

} // namespace quboc
