#include "solve/samples.h"
#include "support/fault.h"

namespace quboc {

Labels::Labels(Variables variables, std::span<const std::string> otherSpellings) {
  for (Var var = 0; var < variables.size(); ++var)
    positions_.try_emplace(names_.emplace_back(variables[var].name), var);
  for (Var var = 0; var < otherSpellings.size(); ++var) positions_.try_emplace(otherSpellings[var], var);
}

Var Labels::find(const std::string& label) const {
  if (isName(label)) return positions_.lookup(label);
  const std::string near = suggestion(label, names_);
  fault("unknown label {}: the compiled model has no such variable{}{}", quoteForMessage(label), "; ",
        near.empty() ? "are the samples of another compile?" : near);
}

std::vector<Var> Labels::resolve(std::span<const std::string> labels) const {
  const bool byPosition =
      std::none_of(labels.begin(), labels.end(), [&](const std::string& label) { return isName(label); });
  std::vector<Var> columns;
  std::vector<bool> seen(size());
  for (const std::string& label : labels) {
    if (isName(label) && positions_.lookup(label) == size()) {
      columns.push_back(static_cast<Var>(size()));
      continue;
    }
    const std::int64_t position = isName(label) ? positions_.lookup(label)
                                  : byPosition  ? parseInteger(label).value_or(-1)
                                                : -1;
    if (position < 0 || static_cast<std::size_t>(position) >= size()) static_cast<void>(find(label));
    if (seen[position]) fault("the variable {} has two labels", quoteForMessage(names_[position]));
    seen[columns.emplace_back(position)] = true;
  }
  if (const auto missing = std::find(seen.begin(), seen.end(), false); missing != seen.end())
    fault("the samples have {}, and no value for {}", counted(labels.size(), "variable"),
          quoteForMessage(names_[missing - seen.begin()]));
  return columns;
}

void Labels::checkWidth(std::size_t width) const {
  if (width != size())
    fault("this sample has {}, but the compiled model has {}", counted(width, "value"),
          counted(size(), "variable"));
}

} // namespace quboc
