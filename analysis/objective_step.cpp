#include "analysis/objective_step.h"

#include "analysis/derivations.h"

namespace quboc {
namespace {

Number divisorOf(Terms terms) {
  Number divisor;
  for (const Term& term : terms)
    if (divisor != 1 || !term.coefficient.isSmall()) divisor = gcd(divisor, term.coefficient);
  return divisor;
}

Number divisorOf(const SparseMatrix& matrix) {
  Number divisor;
  for (std::size_t row = 0; row < matrix.size(); ++row) divisor = gcd(divisor, divisorOf(matrix.row(row)));
  return divisor;
}

} // namespace

Number findObjectiveStep(const Problem& problem) {
  Derivations derivations(problem);
  const auto isSpin = [&](Var var) { return problem.variables[var].domain == Domain::Spin; };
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
    const Number divisor = divisorOf(blocks.terms(square));
    include(square.couplingFactor() * divisor * divisor,
            std::ranges::all_of(variablesOf(blocks.terms(square)), isSpin));
  }
  for (const MatrixProduct& product : blocks.products)
    include(product.weight() * divisorOf(product.left()) * divisorOf(product.right()), false);
  return step.abs();
}

} // namespace quboc
