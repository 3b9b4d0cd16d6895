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
  if (samples > 0 && !partial)
    text += fmt::format("feasible: {} of {} ({:.1f}%)\n", withThousands(feasibleSamples),
                        counted(samples, "sample"), 100 * feasibleShare());
  if (firstBit) text += fmt::format("first bit: {}\n", firstBitNames[*firstBit]);
  if (repairedSamples > 0)
    text += fmt::format("repaired: {} more, by greedy flips\n", withThousands(repairedSamples));
  for (const Solution& solution : solutions) {
    if (samples > 0)
      text += fmt::format("\ncount: {}{}\n", withThousands(solution.count),
                          solution.repaired ? ", with repair" : "");
    if (!partial) text += fmt::format("objective: {}\n", solution.objectiveText);
    text += solutionText(solution);
  }
  return text;
}

std::string Answer::json() const {
  std::string text =
      fmt::format(R"({{"status": "{}", {}, "method": {})", status(),
                  solutionJson(solutions.empty() ? Solution() : solutions[0]), jsonQuoted(method));
  if (samples == 0) return text + "}\n";
  if (firstBit) text += fmt::format(R"(, "first_bit": "{}")", firstBitNames[*firstBit]);
  std::vector<std::string> entries, quoted;
  for (const std::string& warning : warnings) quoted.push_back(jsonQuoted(warning));
  if (!warnings.empty()) text += fmt::format(R"(, "warnings": [{}])", join(quoted, ", "));
  for (const Solution& solution : solutions)
    entries.push_back(fmt::format(R"({{{}, "count": {}, "repaired": {}}})", solutionJson(solution),
                                  solution.count, solution.repaired));
  return text +
         fmt::format(
             R"(, "count": {}, "repaired": {}, "samples": {}, "feasible_share": {}, "repaired_samples": {}, "solutions": [{}]}})"
             "\n",
             solutions[0].count, solutions[0].repaired, samples, feasibleShare(), repairedSamples,
             join(entries, ", "));
}

double Answer::feasibleShare() const {
  return samples == 0 ? 0 : static_cast<double>(feasibleSamples) / static_cast<double>(samples);
}

} // namespace quboc
