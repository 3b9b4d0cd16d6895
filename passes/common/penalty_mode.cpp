#include "passes/common/penalty_mode.h"

#include "ir/support/printed_doubles.h"
#include "ir/support/source_file.h"
#include "ir/support/text.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

namespace quboc {
namespace {

constexpr EnumNames<PenaltyMode::Kind, 4> kindNames{{"proved", "boundary", "textbook", "tuned"}};

llvm::SmallVector<llvm::StringRef> settingsIn(llvm::StringRef text) {
  llvm::SmallVector<llvm::StringRef> lines, settings;
  text.split(lines, '\n', -1, false);
  // A family's name may hold a comma, but then no second equals sign follows.
  for (const llvm::StringRef line : lines)
    line.count('=') > 1 ? line.split(settings, ',') : settings.push_back(line);
  return settings;
}

WeightSetting parseSetting(std::string_view whole, std::string_view value) {
  const bool isMultiple = value.ends_with('x');
  const std::string_view digits = value.substr(0, value.size() - int{isMultiple});
  std::string hint = suggestion(whole, kindNames.all());
  try {
    if (const Number number = Number::parse(digits).value_or(0); number.sign() > 0) {
      const Number meant = fractionBehind(digits, number).value_or(number);
      return isMultiple ? WeightSetting{0, meant} : WeightSetting{meant};
    }
  } catch (const Fault& problem) {
    hint = problem.what();
  }
  fail(Status::BadUsage,
       whole.size() != value.size()
           ? fmt::format("--penalty FAMILY= takes a number above zero or a multiple such as 2x, not {}",
                         quoteForMessage(value))
           : fmt::format("--penalty takes {} or a number above zero, not {}", join(kindNames.all(), ", "),
                         quoteForMessage(whole)),
       hint.empty()
           ? "2x is twice the default weights, and fits=12 or fits=2x is for the constraint 'fits' alone"
           : hint);
}

} // namespace

WeightSetting PenaltyMode::settingOf(const Family& family) const {
  for (auto entry = byFamily.rbegin(); entry != byFamily.rend(); ++entry)
    if (namesFamily(entry->first, family)) return entry->second;
  return family.penalty.isZero() ? forAll : WeightSetting{family.penalty};
}

bool PenaltyMode::hasMultiples() const {
  return !forAll.multiple.isZero() ||
         std::ranges::any_of(byFamily, [](const auto& entry) { return !entry.second.multiple.isZero(); });
}

bool PenaltyMode::hasHandWeights(const Constraints& constraints) const {
  return std::ranges::any_of(constraints.families,
                             [&](const Family& family) { return !settingOf(family).weight.isZero(); });
}

PenaltyMode penaltyMode(const Options& options) {
  PenaltyMode mode{options.optimize ? PenaltyMode::Proved : PenaltyMode::Textbook};
  bool namesKind = false;
  for (const std::string_view setting : settingsIn(options.penalty)) {
    if (const auto kind = kindNames.find(setting)) {
      mode.kind = *kind;
      namesKind = true;
    } else if (const std::size_t split = setting.rfind('='); split != std::string_view::npos) {
      mode.byFamily.emplace_back(trim(setting.substr(0, split)),
                                 parseSetting(setting, trim(setting.substr(split + 1))));
    } else {
      mode.forAll = parseSetting(setting, setting);
    }
  }
  // A number is held against the least weight that can be proved.
  if (!namesKind && !mode.forAll.weight.isZero()) mode.kind = PenaltyMode::Proved;
  if (mode.kind == PenaltyMode::Tuned && mode.hasMultiples())
    fail(Status::BadUsage, "--penalty tuned cannot be combined with a multiple",
         "give the family a number, and the others are tuned");
  return mode;
}

void addPenaltySetting(std::string& penalty, std::string_view text) {
  const auto isKept = [&](llvm::StringRef earlier) {
    const llvm::StringRef later = text;
    return earlier.contains('=') || later.contains('=') || (earlier.endswith("x") && kindNames.find(later)) ||
           (kindNames.find(earlier) && later.endswith("x"));
  };
  std::string joined;
  for (const llvm::StringRef earlier : settingsIn(penalty))
    if (isKept(earlier)) joined += earlier.str() + "\n";
  penalty = joined.append(text);
}

bool namesFamily(std::string_view name, const Family& family) {
  return family.name.starts_with(name) &&
         (family.name.size() == name.size() || family.name[name.size()] == '.' ||
          family.name[name.size()] == '[');
}

void checkFamilyNames(const PenaltyMode& mode, const Constraints& constraints) {
  for (const auto& entry : mode.byFamily) {
    if (std::ranges::any_of(constraints.families,
                            [&](const Family& family) { return namesFamily(entry.first, family); }))
      continue;
    constexpr std::size_t mostListed = 8;
    std::vector<std::string> names;
    for (const Family& family : constraints.families)
      if (names.empty() || names.back() != family.name) names.push_back(family.name);
    std::string hint = suggestion(entry.first, names);
    if (names.size() > mostListed) {
      names.resize(mostListed);
      names.emplace_back("...");
    }
    if (hint.empty())
      hint = names.empty() ? "the model has no constraints" : "the constraints are " + join(names, ", ");
    fail(Status::BadUsage,
         fmt::format("--penalty names {}, but there is no such constraint", quoteForMessage(entry.first)),
         hint);
  }
}

bool balancesWeights(const Options& options) {
  return options.balance && options.mixer == Mixer::X && penaltyMode(options).aimsAtSampling();
}

void dropDefaultPenalty(Options& options) {
  if (options.penalty == (options.optimize ? "proved" : "textbook")) options.penalty.clear();
}

} // namespace quboc
