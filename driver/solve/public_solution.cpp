#include "driver/solve/solve.h"

#include "ir/definition.h"
#include "ir/support/json.h"

namespace quboc {

Number firstObjective(const Source& source, const Evaluation& evaluation) {
  Number first = evaluation.objective;
  for (const auto& [factor, value] : source.readout.laterObjectives)
    first -= factor * evaluate(withDecimals(value), evaluation.values);
  return first;
}

Solution publicSolution(const Source& source, const Evaluation& evaluation) {
  const Number first = firstObjective(source, evaluation);
  Solution solution{.objective = first.toDouble(), .objectiveText = first.decimal()};
  solution.rank = (source.sense == Sense::Maximize ? -evaluation.objective : evaluation.objective).toDouble();
  for (Var var = 0; var < source.variables.size(); ++var) {
    const Variable& variable = source.variables[var];
    const Number& value = evaluation.values[var];
    if (variable.domain == Domain::Derived || !value.isSmall()) continue;
    const std::string& text =
        solution.texts.values.emplace_back(variable.name, variable.valueText(value)).second;
    if (variable.isReal())
      solution.reals.emplace_back(variable.name, (value * variable.values->step).toDouble());
    else
      solution.values.emplace_back(variable.name, value.small());
    if (variable.values && variable.values->members)
      solution.members.emplace_back(
          variable.name, text.starts_with('"') ? std::string(parseJson(SourceFile({}, text)).text()) : text);
  }
  for (const auto& [name, amount] : evaluation.violated)
    solution.violated.push_back({name, amount.toDouble()});
  const Readout& readout = source.readout;
  for (const auto& [name, polynomial] : readout.continuous) {
    const Number value = evaluate(polynomial, evaluation.values);
    solution.reals.emplace_back(name, value.toDouble());
    solution.texts.values.emplace_back(name, value.decimal());
  }
  const auto addObjective = [&](const Number& value) {
    solution.objectives.push_back(value.toDouble());
    solution.texts.objectives.push_back(value.decimal());
  };
  if (!readout.laterObjectives.empty()) addObjective(first);
  for (const Readout::Ranked& later : readout.laterObjectives)
    addObjective(evaluate(later.value, evaluation.values));
  for (const auto& [name, isUnmet] : readout.softConstraints)
    if (!evaluate(isUnmet, evaluation.values).isZero()) solution.unmet.push_back(name);
  for (const auto& [name, polynomial] : readout.outputs) {
    const Number value = evaluate(polynomial, evaluation.values);
    solution.outputs.emplace_back(name, value.toDouble());
    solution.texts.outputs.emplace_back(name, value.decimal());
  }
  solution.texts.singleIndexArrays = readout.singleIndexArrays;
  solution.texts.hasSoftRows = !readout.softConstraints.empty();
  return solution;
}

} // namespace quboc
