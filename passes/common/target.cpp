// Targets are data: the built-in ones have the form of a user's file, and one reader takes both.

#include "passes/common/target.h"

#include "ir/support/input.h"
#include "ir/support/json.h"
#include "ir/support/text.h"
#include "passes/common/penalty_mode.h"

#include <unistd.h>

namespace quboc {
namespace {

struct BuiltInTarget {
  std::string_view name, keys;
};

constexpr std::array targetTable{
    BuiltInTarget{"cqm", R"("description": "D-Wave's Leap solver for constrained quadratic models",
      "max_variables": 5000000, "max_constraints": 100000, "variables": "integer", "constraints": "quadratic")"},
    BuiltInTarget{"fujitsu", R"("description": "Fujitsu's Digital Annealer 3 and 4", "max_variables": 100000,
      "bits": 53, "constraints": "inequalities", "one_hot_groups": true)"},
    BuiltInTarget{"sqbm", R"("description": "Toshiba's SQBM+, for a QUBO", "numbers": "float32")"},
    BuiltInTarget{"sqbm-qplib", R"("description": "Toshiba's SQBM+, for QPLIB with linear rows",
      "numbers": "float32", "constraints": "linear")"},
    BuiltInTarget{"dirac", R"("description": "QCi's Dirac-3", "max_variables": 477, "degree": 5,
      "resolution": 200)"},
};

constexpr EnumNames<Target::Rows, 4> targetRowNames{{"none", "inequalities", "linear", "quadratic"}};
constexpr EnumNames<Target::Numbers, 3> targetNumberNames{{"double", "float32", "integer"}};
constexpr EnumNames<int, 3> targetVariableNames{{"binary", "spin", "integer"}};
constexpr EnumNames<int, 14> targetKeys{{"name", "description", "max_variables", "max_constraints",
                                         "variables", "degree", "numbers", "bits", "resolution", "fields",
                                         "constraints", "one_hot_groups", "h_range", "j_range"}};

class TargetReader {
public:
  explicit TargetReader(const SourceFile& file) : file_(file), json_{file}, root_(parseJson(file)) {
    const std::vector<std::string> known = targetKeys.all();
    for (const Json& key : json_.expect(root_, Json::Kind::Object).keys())
      if (!targetKeys.find(key.text())) {
        const std::string near = suggestion(key.text(), known);
        file.fail(key.offset(), fmt::format("a target has no key {}", quoteForMessage(key.text())),
                  near.empty() ? "the keys are " + join(known, ", ") : near);
      }
  }

  Target read() {
    Target target{.name = text("name", stemOf(file_.name()))};
    text("description", {});
    target.maxVariables = whole("max_variables", 1, INT64_MAX / 2).value_or(Target::unlimited);
    target.maxConstraints = whole("max_constraints", 1, INT64_MAX / 2).value_or(Target::unlimited);
    const int variables = choice("variables", targetVariableNames).value_or(0);
    target.takesSpins = variables == 1;
    target.holdsIntegers = variables == 2;
    target.degree = whole("degree", 2, 1000).value_or(2);
    target.bits = static_cast<int>(whole("bits", 2, 64).value_or(0));
    target.numbers = choice("numbers", targetNumberNames)
                         .value_or(target.bits > 0 ? Target::Numbers::Integer : Target::Numbers::Double);
    target.resolution = static_cast<int>(whole("resolution", 2, INT32_MAX).value_or(0));
    target.takesFields = flag("fields").value_or(true);
    target.rows = choice("constraints", targetRowNames).value_or(Target::Rows::None);
    target.takesOneHotRuns = flag("one_hot_groups").value_or(false);
    target.hRange = range("h_range");
    target.jRange = range("j_range");
    check(target);
    return target;
  }

  /// Each member as `"key": value`. The name comes first.
  std::vector<std::string> members;

private:
  void check(const Target& target) const {
    const auto refuseIf = [&](bool isWrong, std::string_view key, std::string_view why) {
      if (isWrong) file_.fail(root_.find(key)->offset(), why);
    };
    refuseIf(target.bits > 0 && target.numbers != Target::Numbers::Integer, "bits",
             "only integer numbers have 'bits'");
    refuseIf(target.bits == 0 && target.numbers == Target::Numbers::Integer, "numbers",
             "integer numbers need 'bits'");
    refuseIf(target.holdsIntegers && target.rows < Target::Rows::Quadratic, "variables",
             "integer variables need quadratic 'constraints'");
    refuseIf(target.holdsConstraints() && target.degree > 2, "degree",
             "no format holds both constraints and terms above degree two");
    refuseIf(target.takesOneHotRuns && !target.holdsConstraints(), "one_hot_groups",
             "one-hot groups need 'constraints' too");
    refuseIf(!target.takesFields && (!target.takesSpins || target.degree > 2), "fields",
             "only spins of degree two can do without fields");
  }

  std::string text(std::string_view key, std::string usual) {
    const Json* value = root_.find(key);
    if (value != nullptr) usual = json_.text(*value);
    if (!usual.empty()) note(key, jsonQuoted(usual));
    return usual;
  }

  std::optional<std::size_t> whole(std::string_view key, std::int64_t least, std::int64_t greatest) {
    const Json* value = root_.find(key);
    if (value == nullptr || value->kind() == Json::Kind::Null) return {};
    const Number& number = json_.number(*value);
    if (!number.isSmall() || number < least || number > greatest)
      file_.fail(value->offset(), fmt::format("'{}' takes a whole number in {}..{}", key, least, greatest));
    note(key, number.str());
    return number.small();
  }

  std::optional<bool> flag(std::string_view key) {
    const Json* value = root_.find(key);
    if (value == nullptr) return {};
    if (value->kind() != Json::Kind::Number || (value->number() != 0 && value->number() != 1))
      file_.fail(value->offset(), fmt::format("'{}' takes true or false", key));
    note(key, value->number() == 1 ? "true" : "false");
    return value->number() == 1;
  }

  template <typename Enum, std::size_t size>
  std::optional<Enum> choice(std::string_view key, const EnumNames<Enum, size>& names) {
    const Json* value = root_.find(key);
    if (value == nullptr) return {};
    const std::optional<Enum> found = names.find(text(key, {}));
    if (!found)
      file_.fail(value->offset(), fmt::format("'{}' takes one of {}", key, join(names.all(), ", ")));
    return found;
  }

  Target::Range range(std::string_view key) {
    const Json* value = root_.find(key);
    if (value == nullptr) return {};
    const std::span<const Json> ends = json_.list(*value, 2);
    const double low = json_.number(ends[0]).toDouble(), high = json_.number(ends[1]).toDouble();
    if (!isDeviceRange(low, high))
      file_.fail(value->offset(), "a device's range must hold 0 and have a width");
    note(key, fmt::format("[{}, {}]", low, high));
    return std::pair(low, high);
  }

  void note(std::string_view key, std::string_view value) {
    members.push_back(fmt::format("\"{}\": {}", key, value));
  }

  const SourceFile& file_;
  JsonChecker json_;
  Json root_;
};

const BuiltInTarget* findBuiltIn(std::string_view name) {
  const auto* found = std::ranges::find(targetTable, name, &BuiltInTarget::name);
  return found == targetTable.end() ? nullptr : found;
}

SourceFile targetFile(const std::string& given, bool mayBePath) {
  if (const BuiltInTarget* builtIn = findBuiltIn(given)) return {given, fmt::format("{{{}}}", builtIn->keys)};
  Warnings ignored;
  if (trim(given).starts_with('{')) return decodeText("custom", given, ignored);
  if (mayBePath && (given.find_first_of("./") != std::string::npos || access(given.c_str(), F_OK) == 0))
    return loadFile({given}, ignored);
  const std::string near = suggestion(given, builtInTargets());
  fail(Status::BadUsage, fmt::format("there is no target {}", quoteForMessage(given)),
       near.empty() ? fmt::format("--target takes {}, or a JSON file", join(builtInTargets(), ", ")) : near);
}

std::vector<std::string> targetMembers(const std::string& given) {
  const SourceFile file = targetFile(given, true);
  TargetReader reader(file);
  reader.read();
  return std::move(reader.members);
}

void refuseExclusiveOptions(const Target& target, const Options& options) {
  if (target.isNarrow() && (target.hRange || target.jRange))
    fail(Status::BadUsage,
         fmt::format("numbers of {} cannot be combined with --h-range and --j-range", target.numbersName()),
         "a machine takes either whole numbers or a range");
  if (!target.takesFields && options.quadratize == Quadratization::None)
    fail(Status::BadUsage, "a target without fields cannot be combined with --quadratize none");
  if (!target.holdsConstraints()) return;
  const PenaltyMode mode = penaltyMode(options);
  for (const auto& [isGiven, what] :
       {std::pair{target.takesSpins, "spins"},
        {target.enforcesGroups, "--mixer constraints"},
        {target.takesComponents, "--split-components"},
        {target.degree > 2, "--quadratize none"},
        {makesRuns(options.quadratize), "several runs"},
        {options.tune, "--tune"},
        {mode.kind == PenaltyMode::Tuned || mode.hasMultiples(), "--penalty tuned or a multiple"}})
    if (isGiven)
      fail(Status::BadUsage, fmt::format("the target {} enforces constraints itself, and cannot be combined "
                                         "with {}",
                                         quoteForMessage(target.name), what));
}

} // namespace

Target Target::of(const Options& options) {
  Target target;
  if (!options.target.empty()) {
    const SourceFile file = targetFile(options.target, false);
    target = TargetReader(file).read();
  }
  if (options.maxVariables > 0) target.maxVariables = static_cast<std::size_t>(options.maxVariables);
  if (options.bits > 0) {
    // A float32 holds every whole number of 25 bits.
    target.bits = target.numbers == Numbers::Float32 ? std::min(options.bits, 25) : options.bits;
    target.numbers = Numbers::Integer;
  }
  if (options.quadratize == Quadratization::None)
    target.degree = unlimited;
  else if (options.quadratize != Quadratization::Auto)
    target.degree = 2;
  // Rounding needs bits.
  target.holdsIntegers =
      !target.isNarrow() &&
      (target.holdsIntegers || (options.stopAfter == "presolve" && !target.holdsConstraints()));
  target.enforcesGroups = options.mixer == Mixer::Constraints;
  target.takesComponents = options.splitComponents;
  if (options.hRange) target.hRange = options.hRange;
  if (options.jRange) target.jRange = options.jRange;
  target.takesSpins = target.takesSpins || options.ising || target.hRange || target.jRange;
  refuseExclusiveOptions(target, options);
  return target;
}

std::int64_t Target::greatestWhole() const {
  if (numbers == Numbers::Float32) return std::int64_t{1} << 24;
  // Readers take every number as a double.
  return numbers == Numbers::Integer && bits <= 54 ? (std::int64_t{1} << (bits - 1)) - 1
                                                   : greatestExactInteger;
}

std::string Target::numbersName() const {
  return numbers == Numbers::Integer ? fmt::format("{} bits", bits) : std::string(targetNumberNames[numbers]);
}

std::vector<std::string> builtInTargets() {
  std::vector<std::string> names;
  names.reserve(targetTable.size());
  for (const BuiltInTarget& target : targetTable) names.emplace_back(target.name);
  return names;
}

std::string resolveTarget(const std::string& given) {
  return given.empty() || findBuiltIn(given) != nullptr ? given
                                                        : "{" + join(targetMembers(given), ", ") + "}";
}

std::string targetText(const std::string& given) {
  return "{\n  " + join(targetMembers(given), ",\n  ") + "\n}\n";
}

} // namespace quboc
