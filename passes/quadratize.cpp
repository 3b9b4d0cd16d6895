// Removes the terms above degree two, with auxiliary bits.
//
//   a b c + a b d      y c + y d + 2 (a b - a y - b y + y)
//
// At every point, the minimum over the auxiliaries is the original value.

#include "passes/codes.h"
#include "passes/pass.h"
#include "passes/quadratize/gadgets.h"

namespace quboc {
namespace {

/// An auxiliary serves a constraint when every variable that it is coupled to is in that constraint's
/// penalty.
void addAuxiliaries(Problem& problem, const Reduction& reduction) {
  const std::uint32_t objectiveLine = problem.objectiveOrigin.place.line;
  NameGuard names(problem.variables);
  for (std::size_t index = 0; index < reduction.auxiliaries(); ++index)
    problem.add({.name = names.fresh(fmt::format("aux[{}]", index)), .role = Role::Auxiliary});
  for (const Term& term : reduction.polynomial.quadratic()) {
    if (term.monomial.second() < reduction.firstAuxiliary) continue;
    const Variable& other = problem.variables[term.monomial.first()];
    const std::uint32_t line = term.monomial.first() >= reduction.firstAuxiliary ? other.line
                               : other.penaltyLine != 0                          ? other.penaltyLine
                                                                                 : objectiveLine;
    if (std::uint32_t& own = problem.variables[term.monomial.second()].line;
        own == 0 || line == objectiveLine)
      own = line;
  }
  for (Variable& variable : problem.variables) variable.penaltyLine = 0;
}

} // namespace

void quadratize(Model& model, PassContext& context) {
  Polynomial& energy = model.problem.objective;
  std::vector<Term> higher(energy.higher().begin(), energy.higher().end());
  Reduction reduction(static_cast<Var>(model.problem.variables.size()));
  substituteFrequentPairs(higher, 2, reduction);
  reduction.polynomial.add(higher, 1);
  normalize(reduction.polynomial);
  addAuxiliaries(model.problem, reduction);
  if (higher.empty()) return;
  energy.terms.resize(energy.terms.size() - higher.size());
  normalizeWith(energy, reduction.polynomial.terms, {}, context.threads);
}

} // namespace quboc
