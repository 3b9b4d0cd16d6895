#include "solve/solve.h"

namespace quboc {

std::string solutionText(const Solution& solution) {
  std::string text;
  for (const Violation& violation : solution.violated)
    text += fmt::format("violated: {} by {}\n", violation.constraint, violation.amount);
  // Past a screenful, the zeros would bury the rest.
  const auto zeros = static_cast<std::size_t>(std::count_if(
      solution.values.begin(), solution.values.end(), [](const auto& entry) { return entry.second == 0; }));
  const bool omitZeros = solution.values.size() > 24 && zeros > 0;
  for (const auto& [name, value] : solution.values)
    if (value != 0 || !omitZeros)
      text += fmt::format("  {} = {}\n",
                          std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < 0x20; })
                              ? jsonQuoted(name)
                              : name,
                          value);
  return omitZeros ? text + fmt::format("  and {} at 0\n", counted(zeros, "variable")) : text;
}

Solution publicSolution(const Problem& source, const Judged& judged) {
  Solution solution{.objective = judged.objective.toDouble(), .objectiveText = judged.objective.decimal()};
  for (Var var = 0; var < source.variables.size(); ++var)
    if (source.variables[var].domain != Domain::Table && judged.values[var].isSmall())
      solution.values.emplace_back(source.variables[var].name, judged.values[var].small());
  for (const auto& [name, amount] : judged.violated) solution.violated.push_back({name, amount.toDouble()});
  return solution;
}

} // namespace quboc
