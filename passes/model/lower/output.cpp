#include "passes/model/lower/output.h"

#include "ir/support/limits.h"

namespace quboc {
namespace {

/// As it stands between the brackets of a name.
std::string valueLabel(const Variable& variable, std::int64_t index) {
  std::string text = variable.valueText(variable.valueAt(index));
  std::erase_if(text, [](char c) { return c == '"' || c == '[' || c == ']' || c == '\\'; });
  return text;
}

} // namespace

LoweringOutput::LoweringOutput(Problem& source, DefinitionBuilder& builder, std::vector<ValueBits> uses,
                               std::vector<Family> families, PassContext& context)
    : source_(source), builder_(builder), uses_(std::move(uses)), context_(context), names_(source.variables),
      tables_(context.options), guarded_(uses_.size()) {
  problem.constraints.families = std::move(families);
  std::size_t count = 0;
  for (Var var = 0; var < uses_.size(); ++var)
    count += hasValueBits(var) ? static_cast<std::size_t>(source.variables[var].valueCount()) : 1;
  Problem::checkVariableCount(count);
  reserveLarge(problem.variables, count);
  for (Var var = 0; var < source.variables.size(); ++var) addImage(var);
}

void LoweringOutput::addImage(Var var) {
  const Variable& variable = source_.variables[var];
  firsts_.resize(var + 1);
  images_.resize(var + 1);
  firsts_[var] = static_cast<Var>(problem.variables.size());
  if (variable.domain == Domain::Derived) return;
  if (!hasValueBits(var)) {
    images_[var] =
        variable.lower == variable.upper ? Polynomial{variable.lower, {}} : Polynomial::of(firsts_[var]);
    problem.add(variable);
    return;
  }
  if (uses_[var] == ValueBits::Named && variable.encoding == Encoding::Default)
    context_.markUsed(Option::Encoding);
  codeWeights(Encoding::OneHot, variable.valueCount() - 1, 0);
  images_[var].constant = variable.lower;
  images_[var].terms.reserve(static_cast<std::size_t>(variable.valueCount()));
  const std::string stem = variable.name + (uses_[var] == ValueBits::Named ? ".bit[" : ".is[");
  for (std::int64_t index = 0; index < variable.valueCount(); ++index) {
    std::string name = stem;
    name += uses_[var] == ValueBits::Named ? std::to_string(index) : valueLabel(variable, index);
    name += ']';
    const Var bit =
        problem.add({.name = names_.fresh(std::move(name)), .role = variable.role, .line = variable.line});
    if (index > 0) images_[var].add(Monomial(bit), variable.valueAt(index) - variable.lower);
  }
}

bool LoweringOutput::hasIndicators(const std::optional<Support>& support, std::size_t most) const {
  return support && support->size() <= most &&
         std::ranges::all_of(*support, [&](Var var) { return hasIndicators(var); });
}

const Polynomial& LoweringOutput::image(Var var) {
  if (guardsObjective && hasValueBits(var)) guarded_[var] = true;
  return images_[var];
}

Var LoweringOutput::valueBit(Var var, std::int64_t index) {
  image(var);
  return firsts_[var] + static_cast<Var>(index);
}

void LoweringOutput::addIndicator(Polynomial& sum, Var var, std::int64_t index) {
  if (hasValueBits(var)) return sum.add(Monomial(valueBit(var, index)), 1);
  const Variable& variable = source_.variables[var];
  const Number other = variable.valueAt(1 - index), slope = 1 / (variable.valueAt(index) - other);
  sum.add(Monomial(firsts_[var]), slope);
  sum.constant -= other * slope;
}

Polynomial LoweringOutput::indicator(Var var, std::int64_t index) {
  Polynomial own;
  addIndicator(own, var, index);
  return own;
}

Var LoweringOutput::addHelper(const std::string& name, std::string_view construct, const Number& upper) {
  if (upper > greatestIntegerBound)
    fault("this takes a helper with {} values, and the limit is 2^60; round the numbers in it",
          (upper + 1).str());
  const bool isBit = upper == 1;
  const bool staysInteger =
      prefersRows() && context_.target.holdsIntegers && context_.options.encoding == Encoding::Default;
  const Var var = source_.add({.name = names_.fresh(name),
                               .domain = isBit ? Domain::Binary : Domain::Integer,
                               .role = Role::Auxiliary,
                               .encoding = isBit || staysInteger ? Encoding::Default : Encoding::Binary,
                               .line = problem.constraints.families[family].origin.place.line,
                               .lower = 0,
                               .upper = upper.small()});
  addImage(var);
  if (!upper.isZero()) context_.report.helpers[std::string(construct)] += binaryWidth({&var, 1}, builder_);
  return var;
}

Var LoweringOutput::addBit(const std::string& name, std::string_view construct) {
  return firsts_[addHelper(name, construct, 1)];
}

Polynomial LoweringOutput::tabulateOverCodes(std::vector<Number> values, std::span<const Var> inputs) {
  if (std::ranges::all_of(values, [&](const Number& value) { return value == values[0]; }))
    return {values[0], {}};
  std::vector<Var> own;
  for (const Var var : inputs) own.push_back(firsts_[var]);
  const std::uint32_t line = problem.constraints.families[family].origin.place.line;
  if (binaryWidth(inputs, builder_) > smallTableBits) context_.report.tableLines.insert(line);
  if (std::ranges::none_of(inputs, [&](Var var) { return source_.variables[var].domain == Domain::Integer; }))
    return interpolateOver(std::move(values), own, problem.variables);
  const Var result = problem.add({.name = names_.fresh(fmt::format("table.{}", problem.tables.size() + 1)),
                                  .domain = Domain::Derived,
                                  .line = line});
  problem.tables.push_back({result, std::move(own), std::move(values)});
  tables_.chargeLast(problem);
  return Polynomial::of(result);
}

Polynomial LoweringOutput::tabulate(std::vector<Number> values, std::span<const Var> inputs) {
  const auto coded = std::ranges::find_if(inputs, [&](Var var) { return hasValueBits(var); });
  if (coded == inputs.end()) return tabulateOverCodes(std::move(values), inputs);
  // Exactly one value bit is on, so a value that most points have can be a constant.
  Number usual;
  std::ptrdiff_t lead = 0;
  for (const Number& value : values) {
    if (lead == 0) usual = value;
    lead += value == usual ? 1 : -1;
  }
  if (2 * static_cast<std::size_t>(std::ranges::count(values, usual)) <= values.size()) usual = 0;
  const auto stride = static_cast<std::size_t>(builder_.pointCount({inputs.begin(), coded}));
  const auto count = static_cast<std::size_t>(source_.variables[*coded].valueCount());
  Support others(inputs.begin(), coded);
  others.append(coded + 1, inputs.end());
  Polynomial sum{usual, {}};
  for (std::size_t index = 0; index < count; ++index) {
    std::vector<Number> slice;
    for (std::size_t start = index * stride; start < values.size(); start += stride * count)
      for (const Number& value : std::span(values).subspan(start, stride)) slice.push_back(value - usual);
    const Polynomial rest = tabulate(std::move(slice), others);
    sum.add(algebra().multiply(indicator(*coded, static_cast<std::int64_t>(index)), rest));
  }
  normalize(sum);
  return sum;
}

std::uint32_t LoweringOutput::helperFamily(std::string_view construct) {
  std::vector<Family>& families = problem.constraints.families;
  const std::uint32_t owner = owners_.contains(family) ? owners_[family] : family;
  const auto [entry, isNew] = helperFamilies_.try_emplace({owner, construct}, families.size());
  if (!isNew) return entry->second;
  owners_[entry->second] = owner;
  families.push_back({.name = fmt::format("{}.{}", families[owner].name, construct),
                      .origin = families[owner].origin,
                      .guardsObjective = guardsObjective});
  return entry->second;
}

void LoweringOutput::addRow(Polynomial left, const Interval& bounds) {
  normalize(left);
  if (left.terms.empty() && contains(bounds, left.constant)) return;
  Constraints& constraints = problem.constraints;
  constraints.add(label, left, bounds.low, bounds.high).family = family;
  algebra().checkSize(
      static_cast<double>(constraints.termCount() + limits::rowCost * constraints.rows.size()));
}

void LoweringOutput::addConflict(const Polynomial& first, const Polynomial& second) {
  Polynomial sum = first;
  sum.add(second);
  addRow(std::move(sum), {-Number::infinity(), 1});
}

/// The variables of an array share a family, but one with a named encoding keeps the name that `encode`
/// gives.
void LoweringOutput::addOneHotRows() {
  std::vector<Family>& families = problem.constraints.families;
  for (Var var = 0; var < uses_.size(); ++var) {
    if (!hasValueBits(var)) continue;
    const Variable& variable = source_.variables[var];
    const std::string& name = variable.name;
    const std::size_t open =
        uses_[var] != ValueBits::Named && name.ends_with(']') ? name.find('[') : std::string::npos;
    const Family own{.name = name.substr(0, open) + ".one_hot",
                     .origin = {{variable.line, 1}, {}},
                     .guardsObjective = guarded_[var]};
    if (families.back().name != own.name || !families.back().hasSettingsOf(own)) families.push_back(own);
    family = problem.constraints.lastFamily();
    label = open == std::string::npos ? "" : name.substr(open + 1, name.size() - open - 2);
    Polynomial count;
    for (std::int64_t index = 0; index < variable.valueCount(); ++index) addIndicator(count, var, index);
    addRow(std::move(count), {1, 1});
  }
}

} // namespace quboc
