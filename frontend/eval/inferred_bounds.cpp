// Bounds for the variables that a model declares without them: from the constraints, and from the objective.

#include "frontend/eval/declarations.h"

#include "ir/analysis/propagation.h"
#include "ir/analysis/useful_bounds.h"

namespace quboc {
namespace {

/// Past this, a bound is only an echo of the limit on bounds.
const Number& greatestInferredBound() {
  static const Number bound = std::int64_t{1} << 50;
  return bound;
}

UsefulBounds usefulBoundsOf(const Problem& problem, std::span<const Polynomial> objectives, BoundsOf boundsOf,
                            int direction) {
  UsefulBounds useful(problem.variables.size(), boundsOf, direction);
  std::vector<Terms> sums;
  for (const Polynomial& objective : objectives) sums.emplace_back(objective.terms);
  useful.addObjectives(sums, 1, true);
  for (const Row& row : problem.constraints.rows)
    useful.addRow(problem.constraints.terms(row), {row.lower, row.upper});
  for (const Definition& definition : problem.definitions) {
    for (const Polynomial& argument : definition.arguments) {
      if (definition.kind == Construct::Within)
        useful.addRow(argument.terms, shifted(definition.bounds, -argument.constant), true);
      else
        for (const Var var : variablesOf(argument.terms)) useful.addUnknown(var);
    }
  }
  return useful;
}

} // namespace

void inferBounds(Elaboration& shared, std::span<const Polynomial> objectives) {
  Problem& problem = shared.problem;
  Propagation propagation(problem, shared.constructs.builder);
  bool isFeasible = propagation.propagate();
  const auto isKnown = [](const Number& end) { return end.abs() <= greatestInferredBound(); };
  const auto boundsOf = [&](Var var) { return propagation.bounds(var); };
  for (bool found = true; found && isFeasible;) {
    found = false;
    for (const int direction : {1, -1}) {
      const UsefulBounds useful = usefulBoundsOf(problem, objectives, boundsOf, direction);
      for (const auto& [var, name] : shared.unbounded) {
        const auto [low, high] = scaled(propagation.bounds(var), direction);
        const Number bound = std::max(useful[var], low);
        if (!isFeasible || isKnown(high) || !isKnown(bound)) continue;
        const Term term(Monomial(var), direction);
        isFeasible = propagation.impose({{&term, 1}, {-Number::infinity(), bound.ceil()}});
        found = true;
      }
    }
  }
  std::string_view reported;
  for (const auto& [var, name] : shared.unbounded) {
    Variable& variable = problem.variables[var];
    const auto [low, high] = propagation.bounds(var);
    if (!isFeasible || (isKnown(low) && isKnown(high))) {
      // An infeasible model is so within any bounds, and the passes say why.
      variable.lower = isKnown(low) ? low.small() : isKnown(high) ? high.small() : 0;
      variable.upper = isKnown(high) ? high.small() : variable.lower;
    } else if (std::exchange(reported, name).data() != name.data()) {
      const std::string_view kind = variable.isReal() ? "real" : "integer";
      shared.errors.add(
          {name,
           fmt::format("the {} {} needs bounds: the constraints and the objective imply no {} one", kind,
                       quoteForMessage(variable.name), isKnown(low) ? "upper" : "lower"),
           fmt::format("write '{} {} in 0..10'", kind, name)});
    }
  }
}

} // namespace quboc
