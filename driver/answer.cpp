// Solutions in the user's names, as text and as JSON.

#include "solve/solve.h"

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

void Answer::merge(const Answer& other) {
  if (partial || other.partial)
    fail(Status::BadUsage, "components hold different variables, so decode each on its own");
  const auto names = [](const Answer& answer) {
    std::vector<std::string_view> all;
    for (const auto& entry : answer.solutions.at(0).values) all.push_back(entry.first);
    return all;
  };
  if (names(*this) != names(other)) fail(Status::BadUsage, "these compiled files are of different models");
  const std::size_t most = std::max(solutions.size(), other.solutions.size());
  for (const Solution& solution : other.solutions) {
    const auto same = std::find_if(solutions.begin(), solutions.end(),
                                   [&](const Solution& known) { return known.values == solution.values; });
    if (same == solutions.end())
      solutions.push_back(solution);
    else
      same->count += solution.count;
  }
  const auto rank = [&](const Solution& solution) {
    return std::pair{solution.violated.size(), maximizes ? -solution.objective : solution.objective};
  };
  std::stable_sort(solutions.begin(), solutions.end(),
                   [&](const Solution& a, const Solution& b) { return rank(a) < rank(b); });
  solutions.resize(most);
  outcome = std::min(outcome, other.outcome);
  method += method.empty() || other.method.empty() ? other.method : ", " + other.method;
  if (!firstBit) firstBit = other.firstBit;
  for (const std::string& warning : other.warnings)
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  samples += other.samples;
  feasibleSamples += other.feasibleSamples;
  repairedSamples += other.repairedSamples;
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
