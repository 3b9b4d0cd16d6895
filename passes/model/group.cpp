// Numbers the bits of each one-hot group consecutively from 0, as Fujitsu's annealer wants them.
//
//   a, b, c, d, with b + d == 1      b, d, a, c
//
// Only the order of the variables changes. The bits of a permutation go row after row.

#include "ir/analysis/native_rows.h"
#include "passes/common/pass.h"

namespace quboc {

bool orderGroups(Lowered& model, PassContext& context) {
  Problem& problem = model.problem;
  problem.constraints.listRows();
  std::vector<Variable> variables;
  std::vector<Polynomial> images(problem.variables.size());
  bool moves = false;
  const auto place = [&](Var var) {
    if (!images[var].terms.empty()) return;
    moves = moves || var != variables.size();
    images[var] = Polynomial::of(static_cast<Var>(variables.size()));
    variables.push_back(problem.variables[var]);
  };
  for (const OneHotGroups::Group& group : findOneHotGroups(problem, true).all)
    std::ranges::for_each(group.bits, place);
  for (Var var = 0; var < images.size(); ++var) place(var);
  if (moves) model.substitute(std::move(variables), images, context.maxTerms(), context.threads);
  return moves;
}

} // namespace quboc
