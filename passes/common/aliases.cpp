#include "passes/common/aliases.h"

namespace quboc {

Aliases::Aliases(std::size_t size) : sizes_(size + 1, 1) {
  parents_.reserve(size + 1);
  next_.reserve(size + 1);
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

Affine Aliases::affineOf(Literal literal) const {
  if (literal.var == zero()) return {int{literal.negated}, 0};
  return {int{literal.negated}, literal.negated ? -1 : 1, literal.var};
}

Polynomial Aliases::rewrite(Terms terms, Variables variables) const {
  Polynomial result;
  for (const Term& term : terms)
    addImage(
        term, [&](Var var) { return affineOf(find(var)); }, {variables}, result);
  normalize(result);
  return result;
}

std::array<std::size_t, 3> Aliases::applyTo(Lowered& model, const PassContext& context) const {
  std::array<std::size_t, 3> removed{};
  if (eliminated_ == 0) return removed;
  std::vector<Variable> kept;
  reserveLarge(kept, zero() - eliminated_);
  LargeVector<Affine> images(zero());
  // Each root, in terms of the variable that is kept for it.
  std::vector<std::optional<Literal>> roots(zero());
  for (Var var = 0; var < zero(); ++var) {
    Variable& variable = model.problem.variables[var];
    const auto [root, negated] = find(var);
    if (root != zero() && !roots[root]) {
      roots[root] = Literal{static_cast<Var>(kept.size()), negated};
      kept.push_back(std::move(variable));
    } else {
      ++removed[static_cast<std::size_t>(variable.role)];
    }
    images[var] = affineOf(root == zero() ? Literal{root, negated}
                                          : Literal{roots[root]->var, roots[root]->negated != negated});
  }
  model.substitute(std::move(kept), images, context.maxTerms(), context.threads);
  return removed;
}

} // namespace quboc
