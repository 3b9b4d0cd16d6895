// Solutions in the user's names, as text and as JSON.

#include "driver/compilation.h"

namespace quboc {
namespace {

std::string solutionJson(const Solution& solution) {
  std::vector<std::string> values, violated;
  for (const auto& [name, value] : solution.values)
    values.push_back(fmt::format("{}: {}", jsonQuoted(name), value));
  for (const Violation& violation : solution.violated)
    violated.push_back(fmt::format(R"({{"constraint": {}, "amount": {}}})", jsonQuoted(violation.constraint),
                                   violation.amount));
  return fmt::format(R"("objective": {}, "values": {{{}}}, "violated": [{}])",
                     solution.objectiveText.empty() ? "null" : solution.objectiveText, join(values, ", "),
                     join(violated, ", "));
}

} // namespace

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

Solution publish(const Problem& source, const Judged& judged) {
  Solution solution{.objective = judged.objective.toDouble(), .objectiveText = judged.objective.decimal()};
  for (Var var = 0; var < source.variables.size(); ++var)
    if (source.variables[var].domain != Domain::Table && judged.values[var].isSmall())
      solution.values.emplace_back(source.variables[var].name, judged.values[var].small());
  for (const auto& [name, amount] : judged.violated) solution.violated.push_back({name, amount.toDouble()});
  return solution;
}

std::string Answer::status() const {
  return std::string(EnumNames<Outcome, 4>{{"optimal", "feasible", "infeasible", "unknown"}}[outcome]);
}

std::string Answer::text() const {
  std::string text = fmt::format("status: {}{}\n", status(), method.empty() ? "" : " (" + method + ")");
  if (!solutions.empty())
    text += fmt::format("objective: {}\n{}", solutions[0].objectiveText, solutionText(solutions[0]));
  return text;
}

std::string Answer::json() const {
  return fmt::format("{{\"status\": \"{}\", {}, \"method\": {}}}\n", status(),
                     solutionJson(solutions.empty() ? Solution() : solutions[0]), jsonQuoted(method));
}

} // namespace quboc
