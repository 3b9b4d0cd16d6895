#include "passes/aliases.h"

#include <llvm/ADT/SmallVector.h>

namespace quboc {
namespace {

Polynomial polynomialOf(Var var, bool negated) {
  return negated ? Polynomial::of(var, -1, 1) : Polynomial::of(var);
}

} // namespace

Aliases::Aliases(std::size_t size) : sizes_(size + 1, 1) {
  for (Var var = 0; var <= size; ++var) {
    parents_.push_back({var, false});
    next_.push_back(var);
  }
  // So the constant is always a root.
  sizes_[size] = static_cast<Var>(size + 1);
}

Literal Aliases::find(Var var) const {
  Literal literal{var, false};
  while (!isRoot(literal.var))
    literal = {parents_[literal.var].var, literal.negated != parents_[literal.var].negated};
  return literal;
}

Var Aliases::link(Var a, Var b, bool opposite) {
  const Var gone = lesser(a, b), kept = gone == a ? b : a;
  parents_[gone] = {kept, opposite};
  sizes_[kept] += sizes_[gone];
  std::swap(next_[a], next_[b]);
  ++eliminated_;
  return gone;
}

Polynomial Aliases::rewrite(Terms terms, Variables variables) const {
  const Algebra algebra{variables};
  Polynomial result;
  llvm::SmallVector<Var, 8> plain, negated, vars;
  for (const auto& [monomial, coefficient] : terms) {
    plain.clear();
    negated.clear();
    bool vanishes = false;
    for (const Var var : monomial.vars()) {
      const Literal literal = find(var);
      if (literal.var != zero())
        (literal.negated ? negated : plain).push_back(literal.var);
      else
        vanishes = vanishes || !literal.negated;
    }
    for (std::size_t subset = 0; !vanishes && subset < std::size_t{1} << negated.size(); ++subset) {
      vars = plain;
      for (std::size_t bits = subset; bits != 0; bits &= bits - 1)
        vars.push_back(negated[std::countr_zero(bits)]);
      algebra.addProduct(result, vars, std::popcount(subset) % 2 == 0 ? coefficient : -coefficient);
    }
  }
  normalize(result);
  return result;
}

std::array<std::size_t, 3> Aliases::applyTo(Model& model, std::size_t maxTerms) const {
  std::array<std::size_t, 3> removed{};
  if (eliminated_ == 0) return removed;
  std::vector<Variable> kept;
  std::vector<Polynomial> images(zero());
  // Each root, in terms of the variable that is kept for it.
  std::vector<std::optional<Literal>> roots(zero());
  for (Var var = 0; var < zero(); ++var) {
    const Variable& variable = model.problem.variables[var];
    const auto [root, negated] = find(var);
    if (root != zero() && !roots[root]) {
      roots[root] = Literal{static_cast<Var>(kept.size()), negated};
      kept.push_back(variable);
    } else {
      ++removed[static_cast<std::size_t>(variable.role)];
    }
    images[var] = root == zero() ? Polynomial{int{negated}, {}}
                                 : polynomialOf(roots[root]->var, roots[root]->negated != negated);
  }
  model.substitute(std::move(kept), images, maxTerms);
  return removed;
}

} // namespace quboc
