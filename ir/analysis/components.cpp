#include "ir/analysis/components.h"

#include <llvm/ADT/IntEqClasses.h>

namespace quboc {

std::vector<std::vector<Var>> connectedComponents(const Lowered& model) {
  const auto size = static_cast<unsigned>(model.problem.variables.size());
  llvm::IntEqClasses classes(size);
  model.problem.objective.forEachTerm([&](const Term& term) {
    for (const Var var : term.monomial.vars().subspan(1)) classes.join(term.monomial.vars()[0], var);
  });
  for (Var var = 0; var < model.decoder.size(); ++var)
    for (const Terms terms = model.decoder[var].terms; const Term& term : terms)
      classes.join(terms[0].monomial.first(), term.monomial.first());
  classes.compress();
  std::vector<std::vector<Var>> components(classes.getNumClasses());
  for (Var var = 0; var < size; ++var) components[classes[var]].push_back(var);
  return components;
}

} // namespace quboc
