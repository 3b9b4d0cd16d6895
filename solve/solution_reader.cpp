// Reads a solution as `solve --json` prints it, or as a user writes it: by name, with arrays whole or by
// entry.

#include "solve/solve.h"
#include "support/json.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

std::string memberText(const Json& value) {
  if (value.kind() == Json::Kind::String) return jsonQuoted(value.text());
  if (value.kind() == Json::Kind::Number) return value.number().decimal();
  std::vector<std::string> parts;
  for (const Json& item : value.items()) parts.push_back(memberText(item));
  return "[" + join(parts, ", ") + "]";
}

class SolutionReader {
public:
  SolutionReader(const SourceFile& file, const Problem& source)
      : file_(file), json_{file}, variables_(source.variables), values_(variables_.size()),
        isGiven_(variables_.size()) {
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
    const Json root = parseJson(file_);
    const Json* answer = json_.expect(root, Json::Kind::Object).find("values");
    const bool isAnswer = answer != nullptr && answer->kind() == Json::Kind::Object &&
                          (root.find("violated") != nullptr || arrays_.count("values") == 0);
    const Json& given = isAnswer ? *answer : root;
    for (std::size_t item = 0; item < given.keys().size(); ++item)
      readEntry(given.keys()[item], given.items()[item]);
    for (Var var = 0; var < variables_.size(); ++var)
      if (!isGiven_[var] && variables_[var].domain != Domain::Derived)
        file_.fail(given.offset(),
                   fmt::format("there is no value for {}", quoteForMessage(variables_[var].name)),
                   "give every variable, those at 0 too");
    return std::move(values_);
  }

private:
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

  void set(Var var, const Json& value) {
    const Variable& variable = variables_[var];
    if (isGiven_[var])
      file_.fail(value.offset(), fmt::format("{} has a value already", quoteForMessage(variable.name)));
    isGiven_[var] = true;
    Number& number = values_[var];
    if (variable.values && variable.values->members) {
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
  Variables variables_;
  llvm::StringMap<Var> positions_;
  /// The continuous variables that follow from the others.
  llvm::StringSet<> implied_;
  llvm::StringMap<std::vector<Var>> arrays_;
  std::vector<Number> values_;
  std::vector<bool> isGiven_;
};

} // namespace

std::vector<Number> readSolution(const SourceFile& file, const Problem& source) {
  return SolutionReader(file, source).read();
}

} // namespace quboc
