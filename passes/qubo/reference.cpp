// Turns the fields into couplings to one more spin, for a machine that has no fields.
//
//   a b + 3 a      a b + 3 a r
//
// With r = +1 every state keeps its energy, and turning all spins over changes no energy. So a sample is read
// as it is where r = +1, and turned over where r = -1. A model without fields gets the spin too, so that
// every file of a target is read alike.

#include "ir/codes.h"
#include "passes/common/pass.h"

namespace quboc {

bool addReferenceSpin(ir::Qubo& model, PassContext& context) {
  Problem& problem = model.problem;
  if (!problem.objective.higher().empty()) fault("terms above degree two cannot do without fields");
  const Var reference = problem.add({.name = NameGuard(problem.variables).fresh("spin.reference"),
                                     .domain = Domain::Spin,
                                     .role = Role::Auxiliary});
  Polynomial moved;
  for (const auto& [monomial, field] : problem.objective.linear()) {
    moved.add(monomial, -field);
    moved.add(Monomial(monomial.first(), reference), field);
  }
  problem.objective.add(std::move(moved), context.threads);
  return true;
}

} // namespace quboc
