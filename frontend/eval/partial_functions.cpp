// An expression may be undefined only where no point is feasible. A row that holds such an expression cannot
// show that, since its own value there means nothing.

#include "frontend/eval/constructs.h"
#include "ir/analysis/propagation.h"

namespace quboc {
namespace {

std::vector<bool> dependsOnAny(const Problem& problem, std::span<const PartialFunction> functions) {
  std::vector<bool> depends(problem.variables.size());
  for (const PartialFunction& function : functions)
    for (const Var var : variablesOf(function.value.terms))
      depends[var] = problem.variables[var].domain == Domain::Derived;
  for (const Definition& definition : problem.definitions)
    for (const Polynomial& argument : definition.arguments)
      for (const Var var : variablesOf(argument.terms))
        depends[definition.result] = depends[definition.result] || depends[var];
  return depends;
}

/// Nothing when no feasible point is in the gap.
std::optional<ModelError> reachGap(const PartialFunction& function, std::span<const Interval> gap,
                                   Propagation& propagation, DefinitionBuilder& builder) {
  std::vector<Propagation::Requirement> requirements;
  for (std::size_t k = 0; k < gap.size(); ++k)
    requirements.push_back({function.arguments[k].terms, shifted(gap[k], -function.arguments[k].constant)});
  const Support inputs = builder.support(function.arguments).value_or(Support());
  const std::optional<std::vector<Interval>> found = propagation.search(requirements, inputs);
  if (!found) return {};
  std::vector<Number> values;
  for (std::size_t k = 0; k < gap.size(); ++k) {
    const Interval reach =
        shifted(propagation.range(function.arguments[k].terms), function.arguments[k].constant);
    values.push_back(gap[k].low.isFinite() ? std::max(gap[k].low, reach.low)
                                           : std::min(gap[k].high, reach.high));
  }
  std::vector<std::string> settings;
  if (!inputs.empty() && std::ranges::all_of(*found, isPoint)) {
    std::vector<Number> point;
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      const Variable& variable = builder.variable(inputs[k]);
      settings.push_back(variable.name + " = " + variable.valueText(point.emplace_back((*found)[k].low)));
    }
    values = builder.valuesAt(function.arguments, inputs, point);
  }
  return ModelError{
      function.where, function.describe(values) + (settings.empty() ? "" : ", when ") + join(settings, ", "),
      "this is no error where other constraints plainly rule it out, as a bound on the same sum does"};
}

} // namespace

void checkPartialFunctions(const Problem& problem, Constructs& constructs, ErrorList& errors) {
  std::vector<PartialFunction>& open = constructs.partialFunctions;
  // Each round may use the rows of the functions that earlier rounds have cleared.
  constexpr int mostRounds = 4;
  for (int round = 1; !open.empty(); ++round) {
    const std::vector<bool> depends = dependsOnAny(problem, open);
    std::vector<bool> holdsOne(problem.constraints.families.size());
    for (const PartialFunction& function : open)
      if (function.family && *function.family < holdsOne.size()) holdsOne[*function.family] = true;
    Propagation propagation(problem, constructs.builder, [&](const Row& row, Terms terms) {
      return !holdsOne[row.family] &&
             std::ranges::none_of(variablesOf(terms), [&](Var var) { return depends[var]; });
    });
    if (!propagation.propagate()) return;
    std::vector<ModelError> found;
    const std::size_t cleared = std::erase_if(open, [&](const PartialFunction& function) {
      if (!found.empty() && found.back().where.data() == function.where.data()) return false;
      for (const std::vector<Interval>& gap : function.gaps)
        if (std::optional<ModelError> error = reachGap(function, gap, propagation, constructs.builder)) {
          found.push_back(std::move(*error));
          return false;
        }
      return true;
    });
    if (cleared > 0 && round < mostRounds) continue;
    for (const ModelError& error : found) errors.add(error);
    return;
  }
}

} // namespace quboc
