#include "passes/model/lower/value_bits.h"

#include "ir/analysis/definition_builder.h"

namespace quboc {
namespace {

/// A row on a single product is a parity at any length. Elsewhere, a short one is better multiplied out.
bool isParity(const Term& term, Variables variables, bool isWholeRow) {
  const auto spins = std::ranges::count_if(term.monomial.vars(),
                                           [&](Var var) { return variables[var].domain == Domain::Spin; });
  return static_cast<std::size_t>(spins) > (isWholeRow ? 2 : expandedFactors);
}

bool hasParity(Terms terms, Variables variables, bool isRow) {
  return !terms.empty() && terms.back().monomial.isHigher() &&
         std::ranges::any_of(
             terms, [&](const Term& term) { return isParity(term, variables, isRow && terms.size() == 1); });
}

/// Under an explicit --quadratize, the objective stays a polynomial for that method to work on.
bool objectiveHasParity(const Problem& problem, const Options& options) {
  return options.quadratize == Quadratization::Auto &&
         hasParity(problem.objective.higher(), problem.variables, false);
}

Polynomial withParities(Terms terms, bool isRow, Problem& problem, DefinitionBuilder& builder) {
  Polynomial sum;
  for (const Term& term : terms) {
    if (!isParity(term, problem.variables, isRow && terms.size() == 1)) {
      sum.add(term.monomial, term.coefficient);
      continue;
    }
    Polynomial count, rest;
    std::vector<Var> others;
    for (const Var var : term.monomial.vars())
      problem.variables[var].domain == Domain::Spin ? count.add(Polynomial::of(var, -1, 1), Number(1) / 2)
                                                    : others.push_back(var);
    rest.addProduct(others, term.coefficient);
    Polynomial sign = builder.remainder(std::move(count), 2);
    sign.multiplyBy(-2);
    sign.constant += 1;
    sum.add(Algebra{problem.variables}.multiply(sign, rest));
  }
  normalize(sum);
  return sum;
}

} // namespace

bool needsLowering(const Problem& problem, const Options& options) {
  const auto has = [&](auto test) { return std::ranges::any_of(problem.variables, test); };
  if (has([](const Variable& each) {
        return each.domain == Domain::Derived || each.isListed() || (each.values && each.values->isChoice);
      }))
    return true;
  return has([](const Variable& each) { return each.domain == Domain::Spin; }) &&
         (objectiveHasParity(problem, options) ||
          std::ranges::any_of(problem.constraints.rows, [&](const Row& row) {
            return hasParity(problem.constraints.terms(row), problem.variables, true);
          }));
}

void defineParities(Problem& problem, const Options& options) {
  DefinitionBuilder builder(problem);
  if (objectiveHasParity(problem, options))
    problem.objective.add(withParities(problem.objective.takeHigherTerms().terms, false, problem, builder),
                          1);
  Constraints& constraints = problem.constraints;
  for (Row& row : constraints.rows)
    if (hasParity(constraints.terms(row), problem.variables, true))
      constraints.assign(row, withParities(constraints.terms(row), true, problem, builder));
}

} // namespace quboc
