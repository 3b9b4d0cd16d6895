#include "driver/solve/labels.h"

#include "ir/support/fault.h"

namespace quboc {
namespace {

/// Whether the variables below `count` are all there, and each once.
bool holdsEachOnce(std::span<const Var> vars, std::size_t count) {
  std::vector<bool> seen(count);
  std::size_t found = 0;
  for (const Var var : vars) {
    if (var >= count) continue;
    if (seen[var]) return false;
    seen[var] = true;
    ++found;
  }
  return found == count;
}

std::optional<std::vector<Var>> lookUpAll(std::span<const std::string> labels,
                                          const llvm::StringMap<Var>& positions) {
  std::vector<Var> vars;
  for (const std::string& label : labels) {
    const auto found = positions.find(label);
    if (found == positions.end()) return {};
    vars.push_back(found->second);
  }
  return vars;
}

} // namespace

Labels::Labels(AnyStage model, std::span<const std::string> otherSpellings, std::optional<LabelKind> given)
    : model_(*model), given_(given) {
  const Variables variables = model->problem.variables;
  for (Var var = 0; var < variables.size(); ++var)
    positions_.try_emplace(names_.emplace_back(variables[var].name), var);
  for (Var var = 0; var < otherSpellings.size(); ++var) positions_.try_emplace(otherSpellings[var], var);
  // Only a model whose labels are all numbers can be mistaken for positions.
  const Variables source = model->source->variables;
  if (model.component().count == 1 && std::ranges::all_of(source, [](const Variable& variable) {
        return variable.domain == Domain::Derived || parseInteger(variable.name);
      }))
    for (Var var = 0; var < source.size(); ++var)
      if (source[var].domain != Domain::Derived) sourcePositions_.try_emplace(source[var].name, var);
}

Var Labels::find(const std::string& label) const {
  if (isName(label)) return positions_.lookup(label);
  if (sourcePositions_.count(label) > 0)
    fault("the compiled model has no variable {}; these may be samples of the model before it was compiled",
          quoteForMessage(label));
  const std::string near = suggestion(label, names_);
  fault("unknown label {}: the compiled model has no such variable{}{}", quoteForMessage(label), "; ",
        near.empty() ? "are the samples of another compile?" : near);
}

std::optional<std::vector<Var>> Labels::asNames(std::span<const std::string> labels) const {
  std::optional<std::vector<Var>> vars = lookUpAll(labels, positions_);
  return vars && holdsEachOnce(*vars, size()) ? vars : std::nullopt;
}

std::optional<std::vector<Var>> Labels::asSourceNames(std::span<const std::string> labels) const {
  if (labels.size() != sourcePositions_.size()) return {};
  return lookUpAll(labels, sourcePositions_);
}

std::optional<Columns> Labels::asPositions(std::span<const std::string> labels) const {
  if (labels.size() != size()) return {};
  Columns columns;
  for (std::string_view label : labels) {
    // Cirq's key for a bit of the classical register, and on the user's word any such stem.
    if (given_ == LabelKind::Positions)
      label.remove_prefix(std::min(label.find_first_of("-0123456789"), label.size()));
    else if (label.starts_with("c_"))
      label.remove_prefix(2);
    const std::int64_t position = parseInteger(label).value_or(-1);
    if (position < 0 || static_cast<std::size_t>(position) > size()) return {};
    columns.variables.push_back(static_cast<Var>(position));
  }
  columns.countFromOne = !labels.empty() && std::ranges::min(columns.variables) == 1;
  for (Var& var : columns.variables) var -= Var{columns.countFromOne};
  if (!holdsEachOnce(columns.variables, size())) return {};
  return columns;
}

bool Labels::fit(std::span<const std::string> labels) const {
  return asNames(labels) || asPositions(labels) || asSourceNames(labels);
}

Columns Labels::resolve(std::span<const std::string> labels) const {
  std::optional<Columns> byPosition = given_ == LabelKind::Names ? std::nullopt : asPositions(labels);
  if (given_ == LabelKind::Positions) {
    checkWidth(labels.size());
    if (!byPosition) fault("these labels are not the positions from 0 to {}, each once", size() - 1);
    return std::move(*byPosition);
  }
  if (!byPosition) return {resolveNames(labels)};
  if (std::optional<std::vector<Var>> byName = asNames(labels)) {
    if (*byName == byPosition->variables) return {std::move(*byName)};
    return {std::move(*byName), std::move(byPosition->variables), byPosition->countFromOne};
  }
  if (std::optional<std::vector<Var>> ofSource = asSourceNames(labels))
    return {std::move(*ofSource), std::move(byPosition->variables), byPosition->countFromOne, true};
  return std::move(*byPosition);
}

std::vector<Var> Labels::resolveNames(std::span<const std::string> labels) const {
  const bool areAllNumbers =
      given_ != LabelKind::Names && std::ranges::all_of(labels, [&](const std::string& label) {
        return !isName(label) && sourcePositions_.count(label) == 0 && parseInteger(label);
      });
  // They were meant as positions, so their number says more than that one of them is no name.
  if (areAllNumbers && !labels.empty()) checkWidth(labels.size());
  std::vector<Var> columns;
  std::vector<bool> seen(size());
  for (const std::string& label : labels) {
    const Var var = columns.emplace_back(find(label));
    if (var == size()) continue;
    if (seen[var]) fault("the variable {} has two labels", quoteForMessage(names_[var]));
    seen[var] = true;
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
