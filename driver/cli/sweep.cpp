#include "driver/cli/request.h"

#include "ir/support/number.h"
#include "ir/support/output_file.h"
#include "ir/support/text.h"

#include <fmt/format.h>

namespace quboc::cli {

Request requestAt(const Request& request, std::size_t index) {
  Request own = request;
  const Sweep& sweep = *request.sweep;
  std::erase_if(own.input.definitions,
                [&](const auto& definition) { return definition.first == sweep.name; });
  own.input.definitions.emplace_back(sweep.name, sweep.values[index]);
  for (std::string& path : own.outputs) path = numberedPath(path, index + 1);
  return own;
}

std::string sweepTable(const Sweep& sweep, const std::vector<Answer>& answers) {
  std::vector<std::vector<std::string>> rows{{sweep.name, "status", "objective"}};
  for (std::size_t index = 0; index < answers.size(); ++index) {
    rows.push_back({sweep.values[index], answers[index].status(), "-"});
    if (answers[index].solutions.empty() || !answers[index].solutions[0].feasible()) continue;
    const Solution::Texts& texts = answers[index].solutions[0].texts;
    rows.back()[2] =
        texts.objectives.empty() ? answers[index].solutions[0].objectiveText : join(texts.objectives, ", ");
    // The outputs can differ between the rows, where the param is the size of a set.
    for (const auto& [name, value] : texts.outputs) {
      const auto column =
          static_cast<std::size_t>(std::find(rows[0].begin() + 3, rows[0].end(), name) - rows[0].begin());
      if (column == rows[0].size()) rows[0].push_back(name);
      rows.back().resize(rows[0].size(), "-");
      rows.back()[column] = value;
    }
  }
  std::vector<std::size_t> widths(rows[0].size());
  for (std::vector<std::string>& row : rows) {
    row.resize(widths.size(), "-");
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows)
    for (std::size_t column = 0; column < row.size(); ++column)
      text += fmt::format("{:>{}}{}", row[column], widths[column], column + 1 < row.size() ? "  " : "\n");
  return text;
}

std::string sweepJson(const Sweep& sweep, const std::vector<Answer>& answers) {
  std::vector<std::string> rows;
  for (std::size_t index = 0; index < answers.size(); ++index) {
    const std::string& text = sweep.values[index];
    const Number value = Number::parse(text).value_or(Number::parseFraction(text).value_or(0));
    rows.push_back(fmt::format(R"({{"param": {}, "value": {}, {})", jsonQuoted(sweep.name), value.decimal(),
                               trim(answers[index].json().substr(1))));
  }
  return "[" + join(rows, ",\n ") + "]\n";
}

} // namespace quboc::cli
