// Reads a solution as `solve` writes it, or as a user does: by name, with arrays whole or by entry.

#include "driver/solve/indexed_name.h"
#include "driver/solve/solution_table.h"
#include "driver/solve/solve.h"
#include "ir/support/json.h"

#include <llvm/ADT/StringSet.h>

#include <map>

namespace quboc {
namespace {

std::string memberText(const Json& value) {
  if (value.kind() == Json::Kind::String) return jsonQuoted(value.text());
  if (value.kind() == Json::Kind::Number) return value.number().decimal();
  std::vector<std::string> parts;
  for (const Json& item : value.items()) parts.push_back(memberText(item));
  return "[" + join(parts, ", ") + "]";
}

/// As the file's own are once it is loaded.
std::string withPlainLineEnds(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at)
    if (!text.substr(at).starts_with("\r\n")) plain += text[at] == '\r' ? '\n' : text[at];
  return plain;
}

/// What a spreadsheet leaves of a cell, which makes 1067 of 01067 and of 1067.0.
std::string loosened(std::string_view cell) try {
  const std::optional<Number> number = Number::parse(trim(cell));
  return number ? number->str() : std::string(trim(cell));
} catch (const Fault&) {
  return std::string(trim(cell));
}

/// Finds a row of cells as it was written, or else the only one that a spreadsheet could have made it from.
class CellIndex {
public:
  void add(std::vector<std::string> cells, std::size_t item) {
    if (const auto [entry, isNew] = loose_.emplace(loosenAll(cells), item); !isNew && entry->second != item)
      entry->second.reset();
    exact_.emplace(withoutEmptyEnd(std::move(cells)), item);
  }

  [[nodiscard]] std::optional<std::size_t> find(const std::vector<std::string>& cells) const {
    if (const auto found = exact_.find(withoutEmptyEnd(cells)); found != exact_.end()) return found->second;
    const auto found = loose_.find(loosenAll(cells));
    return found != loose_.end() ? found->second : std::nullopt;
  }

private:
  static std::vector<std::string> withoutEmptyEnd(std::vector<std::string> cells) {
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
  }

  static std::vector<std::string> loosenAll(std::vector<std::string> cells) {
    for (std::string& cell : cells) cell = loosened(cell);
    return withoutEmptyEnd(std::move(cells));
  }

  std::map<std::vector<std::string>, std::size_t> exact_;
  std::map<std::vector<std::string>, std::optional<std::size_t>> loose_;
};

class SolutionReader {
public:
  SolutionReader(const SourceFile& file, const Source& source)
      : file_(file), json_{file}, readout_(source.readout), variables_(source.variables),
        values_(variables_.size()), isGiven_(variables_.size()) {
    for (const Readout::Named& removed : source.readout.continuous) implied_.insert(removed.name);
    for (Var var = 0; var < variables_.size(); ++var) {
      if (variables_[var].domain == Domain::Derived) continue;
      const std::string& name = variables_[var].name;
      positions_[name] = var;
      if (const std::size_t open = name.find('['); open != std::string::npos)
        arrays_[name.substr(0, open)].push_back(var);
    }
  }

  std::vector<Number> read() {
    const std::string_view text = trim(file_.text());
    const std::size_t offset = text.starts_with('{') || text.starts_with('[') ? readJson() : readTable();
    for (Var var = 0; var < variables_.size(); ++var)
      if (!isGiven_[var] && variables_[var].domain != Domain::Derived)
        file_.fail(offset, fmt::format("there is no value for {}", quoteForMessage(variables_[var].name)),
                   "give every variable, those at 0 too");
    return std::move(values_);
  }

private:
  /// Both return where the values start.
  std::size_t readJson() {
    const Json root = parseJson(file_);
    const Json* answer = json_.expect(root, Json::Kind::Object).find("values");
    const bool isAnswer = answer != nullptr && answer->kind() == Json::Kind::Object &&
                          (root.find("violated") != nullptr || arrays_.count("values") == 0);
    const Json& given = isAnswer ? *answer : root;
    for (std::size_t item = 0; item < given.keys().size(); ++item)
      readEntry(given.keys()[item], given.items()[item]);
    return given.offset();
  }

  std::size_t readTable() {
    CellIndex names;
    const auto add = [&](std::string_view name, std::size_t item) {
      std::vector<std::string> parts = partsOf(name, readout_.singleIndexArrays);
      for (std::string& part : parts) part = withPlainLineEnds(part);
      names.add(std::move(parts), item);
    };
    for (Var var = 0; var < variables_.size(); ++var)
      if (variables_[var].domain != Domain::Derived) add(variables_[var].name, var);
    // These follow from the variables.
    constexpr std::size_t implied = SIZE_MAX;
    for (const auto* list : {&readout_.outputs, &readout_.continuous})
      for (const Readout::Named& each : *list)
        if (positions_.count(each.name) == 0) add(each.name, implied);
    for (const SolutionRow& row : readSolutionTable(file_)) {
      std::optional<std::size_t> var = names.find(row.parts);
      if (!var) {
        const std::string indices = join(std::span(row.parts).subspan(1), ",");
        var = find(indices.empty() ? row.parts[0] : fmt::format("{}[{}]", row.parts[0], indices),
                   Json(Json::Kind::Null, row.offset));
      }
      if (*var != implied) setFromCell(static_cast<Var>(*var), row);
    }
    return 0;
  }

  std::optional<std::size_t> findMember(const std::string& cell, const std::vector<std::string>& members) {
    const auto [entry, isNew] = memberCells_.try_emplace(&members);
    for (std::size_t position = 0; isNew && position < members.size(); ++position) {
      const std::string& json = members[position];
      entry->second.add(
          {json.starts_with('"') ? withPlainLineEnds(parseJson(SourceFile({}, json)).text()) : json},
          position);
    }
    return entry->second.find({cell});
  }

  /// A cell has no type, so the variable says whether it is a member or a number.
  void setFromCell(Var var, const SolutionRow& row) {
    const Variable& variable = variables_[var];
    if (!variable.values || !variable.values->members) return set(var, numberIn(row, variable));
    set(var, Json(row.value, row.valueOffset), findMember(row.value, *variable.values->members));
  }

  [[nodiscard]] Json numberIn(const SolutionRow& row, const Variable& variable) const {
    std::string text(trim(row.value));
    if (row.hasDecimalComma) std::ranges::replace(text, ',', '.');
    try {
      if (const std::optional<Number> number = Number::parse(text)) return {*number, row.valueOffset};
    } catch (const Fault& problem) {
      file_.fail(row.valueOffset, problem.what());
    }
    file_.fail(row.valueOffset, fmt::format("expected a number for {}, but this is {}",
                                            quoteForMessage(variable.name), quoteForMessage(row.value)));
  }

  void readEntry(const Json& key, const Json& value) {
    if (implied_.contains(key.text())) return;
    const auto array = arrays_.find(key.text());
    if (positions_.count(key.text()) > 0 || array == arrays_.end())
      return set(find(std::string(key.text()), key), value);
    if (value.kind() == Json::Kind::Object) return readByIndex(std::string(key.text()) + "[", value);
    std::vector<const Json*> entries;
    const std::shared_ptr<const ValueSet>& set = variables_[array->second[0]].values;
    flatten(json_.expect(value, Json::Kind::List),
            set && set->members && set->members->front().starts_with('['), entries);
    if (entries.size() != array->second.size())
      file_.fail(value.offset(), fmt::format("{} has {}, but this list has {}", quoteForMessage(key.text()),
                                             counted(array->second.size(), "variable"), entries.size()));
    for (std::size_t index = 0; index < entries.size(); ++index)
      this->set(array->second[index], *entries[index]);
  }

  static void flatten(const Json& value, bool holdsTuples, std::vector<const Json*>& entries) {
    if (value.kind() != Json::Kind::List ||
        (holdsTuples && !value.items().empty() && value.items()[0].kind() != Json::Kind::List))
      return entries.push_back(&value);
    for (const Json& item : value.items()) flatten(item, holdsTuples, entries);
  }

  void readByIndex(const std::string& stem, const Json& object) {
    for (std::size_t item = 0; item < object.keys().size(); ++item) {
      const Json &key = object.keys()[item], &value = object.items()[item];
      const std::string longer = stem + std::string(key.text());
      value.kind() == Json::Kind::Object ? readByIndex(longer + ",", value)
                                         : set(find(longer + "]", key), value);
    }
  }

  [[nodiscard]] Var find(const std::string& name, const Json& key) const {
    if (const auto found = positions_.find(name); found != positions_.end()) return found->second;
    std::vector<std::string> names;
    for (const Variable& variable : variables_) names.push_back(variable.name);
    file_.fail(key.offset(), fmt::format("the model has no variable {}", quoteForMessage(name)),
               suggestion(name, names));
  }

  void set(Var var, const Json& value, std::optional<std::size_t> member = {}) {
    const Variable& variable = variables_[var];
    if (isGiven_[var])
      file_.fail(value.offset(), fmt::format("{} has a value already", quoteForMessage(variable.name)));
    isGiven_[var] = true;
    Number& number = values_[var];
    if (member) {
      number = static_cast<std::int64_t>(*member);
    } else if (variable.values && variable.values->members) {
      const std::vector<std::string>& members = *variable.values->members;
      number = std::ranges::find(members, memberText(value)) - members.begin();
    } else if (variable.isReal()) {
      // A step such as a third is printed as the nearest double.
      const Number steps = json_.number(value) / variable.values->step;
      number = (steps - steps.round()).abs() * 1'000'000'000 < 1 ? steps.round() : steps;
    } else {
      number = json_.number(value);
    }
    if (!number.isSmall() || number != variable.valueAt(variable.indexNear(number)))
      file_.fail(value.offset(),
                 fmt::format("{} is not a value of {}", memberText(value), quoteForMessage(variable.name)),
                 fmt::format("its values go from {} to {}{}", variable.valueText(variable.lower),
                             variable.valueText(variable.upper),
                             variable.isReal() ? " in steps of " + variable.values->step.decimal() : ""));
  }

  const SourceFile& file_;
  JsonChecker json_;
  const Readout& readout_;
  Variables variables_;
  llvm::StringMap<Var> positions_;
  /// The continuous variables that follow from the others.
  llvm::StringSet<> implied_;
  llvm::StringMap<std::vector<Var>> arrays_;
  std::map<const std::vector<std::string>*, CellIndex> memberCells_;
  std::vector<Number> values_;
  std::vector<bool> isGiven_;
};

} // namespace

std::vector<Number> readSolution(const SourceFile& file, const Source& source) {
  return SolutionReader(file, source).read();
}

} // namespace quboc
