// Solutions in the user's names, as text and as JSON.

#include "driver/solve/solve.h"

namespace quboc {
namespace {

std::string objectJson(std::span<const std::pair<std::string, std::string>> entries) {
  std::vector<std::string> members;
  for (const auto& [name, value] : entries) members.push_back(fmt::format("{}: {}", jsonQuoted(name), value));
  return "{" + join(members, ", ") + "}";
}

template <typename Value> std::string numbersJson(const std::vector<std::pair<std::string, Value>>& entries) {
  std::vector<std::pair<std::string, std::string>> texts;
  texts.reserve(entries.size());
  for (const auto& [name, value] : entries) texts.emplace_back(name, std::to_string(value));
  return objectJson(texts);
}

std::string solutionJson(const Solution& solution) {
  const Solution::Texts& texts = solution.texts;
  std::string more;
  if (!texts.objectives.empty()) more += fmt::format(R"(, "objectives": [{}])", join(texts.objectives, ", "));
  if (texts.hasSoftRows) more += R"(, "unmet": )" + jsonList(solution.unmet);
  if (!texts.outputs.empty()) more += R"(, "outputs": )" + objectJson(texts.outputs);
  if (!texts.singleIndexArrays.empty()) more += R"(, "single_index": )" + jsonList(texts.singleIndexArrays);
  std::vector<std::string> violated;
  for (const Violation& violation : solution.violated)
    violated.push_back(fmt::format(R"({{"constraint": {}, "amount": {}}})", jsonQuoted(violation.constraint),
                                   violation.amount));
  return fmt::format(R"("objective": {}, "values": {}, "violated": [{}]{})",
                     solution.objectiveText.empty() ? "null" : solution.objectiveText,
                     objectJson(valueTexts(solution)), join(violated, ", "), more);
}

} // namespace

void Answer::merge(const Answer& other) {
  if (partial || other.partial)
    fail(Status::BadUsage, "components hold different variables, so decode each on its own");
  const auto names = [](const Answer& answer) {
    std::vector<std::string> all;
    for (const auto& entry : valueTexts(answer.solutions.at(0))) all.push_back(entry.first);
    return all;
  };
  if (names(*this) != names(other)) fail(Status::BadUsage, "these compiled files are of different models");
  const std::size_t most = std::max(solutions.size(), other.solutions.size());
  for (const Solution& solution : other.solutions) {
    const auto same = std::find_if(solutions.begin(), solutions.end(), [&](const Solution& known) {
      return known.values == solution.values && known.reals == solution.reals;
    });
    if (same == solutions.end())
      solutions.push_back(solution);
    else
      same->count += solution.count;
  }
  const auto rank = [&](const Solution& solution) {
    return std::pair{solution.violated.size(), !solution.objectives.empty() ? solution.rank
                                               : maximizes                  ? -solution.objective
                                                                            : solution.objective};
  };
  std::stable_sort(solutions.begin(), solutions.end(),
                   [&](const Solution& a, const Solution& b) { return rank(a) < rank(b); });
  solutions.resize(most);
  outcome = std::min(outcome, other.outcome);
  method += method.empty() || other.method.empty() ? other.method : ", " + other.method;
  if (!firstBit) firstBit = other.firstBit;
  for (const std::string& warning : other.warnings)
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  inputs.insert(inputs.end(), other.inputs.begin(), other.inputs.end());
  samples += other.samples;
  feasibleSamples += other.feasibleSamples;
  repairedSamples += other.repairedSamples;
  addViolations(*this, other.violatedFamilies);
}

std::string Answer::status() const {
  return std::string(EnumNames<Outcome, 4>{{"optimal", "feasible", "infeasible", "unknown"}}[outcome]);
}

std::string Answer::text() const {
  std::string text = fmt::format("status: {}{}\n", status(), method.empty() ? "" : " (" + method + ")");
  if (samples > 0 && !partial)
    text += fmt::format("feasible: {} of {} ({:.1f}%)\n", withThousands(feasibleSamples),
                        counted(samples, "sample"), 100 * feasibleShare());
  constexpr std::size_t mostFamilies = 10;
  for (const auto& [family, count] :
       std::span(violatedFamilies).first(std::min(violatedFamilies.size(), mostFamilies)))
    text +=
        fmt::format("  {} is violated in {} ({:.1f}%)\n", quoteForMessage(family), counted(count, "sample"),
                    100 * static_cast<double>(count) / static_cast<double>(samples));
  if (violatedFamilies.size() > mostFamilies)
    text += fmt::format("  and {} more, which --json lists\n",
                        withThousands(violatedFamilies.size() - mostFamilies));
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
  text += R"(, "violated_families": )" + numbersJson(violatedFamilies);
  std::vector<std::string> entries;
  if (!warnings.empty()) text += R"(, "warnings": )" + jsonList(warnings);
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

std::string EncodedSolution::json() const { return numbersJson(values) + "\n"; }

double Answer::feasibleShare() const {
  return samples == 0 ? 0 : static_cast<double>(feasibleSamples) / static_cast<double>(samples);
}

} // namespace quboc
