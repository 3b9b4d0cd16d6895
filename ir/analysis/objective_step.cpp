#include "ir/analysis/objective_step.h"

#include "ir/analysis/derivations.h"

namespace quboc {

Number findObjectiveStep(const Problem& problem) {
  Derivations derivations(problem);
  std::vector<bool> spins;
  for (const Variable& variable : problem.variables) spins.push_back(variable.domain == Domain::Spin);
  const auto isSpin = [&](Var var) -> bool { return spins[var]; };
  Number step;
  // A product of spins alone moves by twice its coefficient.
  const auto include = [&](const Number& size, bool hasOnlySpins) {
    if (step != 1 || !size.isSmall()) step = gcd(step, hasOnlySpins ? 2 * size : size);
  };
  for (const Term& term : problem.objective.listed().terms) {
    const Number size = problem.definitions.empty() || !problem.tables.empty() ? term.coefficient
                                                                               : derivations.grid({&term, 1});
    // Past a machine word, the step is far below what any device resolves.
    if (size.isZero() || size.isApproximate() || !step.denominator().isSmall()) return Number::infinity();
    include(size, std::ranges::all_of(term.monomial.vars(), isSpin));
  }
  const Blocks& blocks = problem.objective.blocks();
  for (const Square& square : blocks.squares) {
    const Number divisor = commonDivisor(blocks.terms(square));
    include(square.couplingFactor() * divisor * divisor,
            std::ranges::all_of(variablesOf(blocks.terms(square)), isSpin));
  }
  for (const MatrixProduct& product : blocks.products) include(product.step(), false);
  return step.abs();
}

} // namespace quboc
