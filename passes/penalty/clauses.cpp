// Writes a clause of three literals as their product, where it has a pair of variables in common with
// another.
//
//   a + b + c >= 1      (1 - a) (1 - b) (1 - c) == 0
//
// The product is exactly the violation, so the weight stays proved. It needs an auxiliary where the sum needs
// a slack bit, but one auxiliary serves all the clauses on its pair.
//
// The shared auxiliary is the substitution of Rosenberg, Cahiers du CERO 17, 1975.

#include "passes/common/pass.h"

#include <llvm/ADT/DenseMap.h>

namespace quboc {
namespace {

bool isOpenClause(const Constraints& constraints, const Row& row) {
  const Terms terms = constraints.terms(row);
  if (terms.size() != 3 || row.form != Form::Open || row.upper - row.lower != 2 || !isLinear(terms) ||
      greatestMagnitude(terms) != 1 || constraints.families[row.family].slack != Encoding::Default)
    return false;
  const auto [low, high] = termwiseRange(terms);
  return row.lower == low || row.upper == high;
}

std::array<std::pair<Var, Var>, 3> variablePairs(Terms terms) {
  const Var a = terms[0].monomial.first(), b = terms[1].monomial.first(), c = terms[2].monomial.first();
  return {{{a, b}, {a, c}, {b, c}}};
}

} // namespace

bool multiplyClauses(ir::Qubo& model, PassContext& context) {
  const Quadratization method = context.options.quadratize;
  if (context.options.slack != Encoding::Default) return false;
  Constraints& constraints = model.problem.constraints;
  llvm::DenseMap<std::pair<Var, Var>, unsigned> uses;
  for (const Row& row : constraints.rows)
    if (isOpenClause(constraints, row))
      for (const auto& pair : variablePairs(constraints.terms(row))) ++uses[pair];
  if (std::none_of(uses.begin(), uses.end(), [](const auto& use) { return use.second > 1; })) return false;
  // The other methods would not share the auxiliaries.
  context.markUsed(Option::Quadratize);
  if (method != Quadratization::Auto && method != Quadratization::Substitute) return false;
  const Algebra algebra{model.problem.variables};
  for (Row& row : constraints.rows) {
    if (!isOpenClause(constraints, row)) continue;
    const auto pairs = variablePairs(constraints.terms(row));
    if (std::none_of(pairs.begin(), pairs.end(), [&](const auto& pair) { return uses[pair] > 1; })) continue;
    if (row.upper == termwiseRange(constraints.terms(row)).high) constraints.negate(row);
    Polynomial product{1, {}};
    for (const auto& [monomial, sign] : constraints.terms(row))
      product = algebra.multiply(product, Polynomial::of(monomial.first(), sign, sign == 1 ? 0 : 1));
    row.lower = row.upper = 0;
    row.form = Form::Direct;
    constraints.assign(row, product);
  }
  return true;
}

} // namespace quboc
