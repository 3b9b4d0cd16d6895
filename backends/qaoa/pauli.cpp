// The cost operator, as the list that Qiskit's `SparsePauliOp.from_sparse_list` takes.

#include "backends/qaoa/cost.h"
#include "backends/qaoa/qaoa.h"

namespace quboc {

void writePauli(Emission& emission) {
  Polynomial cost = costOperator(emission.model);
  // So that the last qubit is always named, and tells how many there are.
  const std::size_t size = emission.variables().size();
  const auto holdsLast = [&](const Term& term) { return term.monomial.vars().back() + 1 == size; };
  if (size > 0 && std::none_of(cost.terms.begin(), cost.terms.end(), holdsLast))
    cost.add(Monomial(static_cast<Var>(size - 1)), 0);
  emission.out << "[[\"\", [], " << cost.constant << ']';
  emission.out.each(cost.terms.size(), [&](std::size_t k, Output& block) {
    const std::span<const Var> qubits = cost.terms[k].monomial.vars();
    block << ",\n [\"" << std::string(qubits.size(), 'Z') << "\", ";
    block.list(qubits.size(), [&](std::size_t position, Output& entry) { entry << qubits[position]; });
    block << ", " << cost.terms[k].coefficient << ']';
  });
  emission.out << "]\n";
  emission.notes.push_back(counted(size, "qubit"));
}

} // namespace quboc
