#include "passes/option_table.h"

#include "passes/pass_manager.h"
#include "passes/penalty_mode.h"

#include <charconv>

namespace quboc {
namespace {

using DeviceRange = std::optional<std::pair<double, double>>;

std::string toText(const std::string& value) { return value; }
std::string toText(std::integral auto value) { return fmt::format("{}", value); }
std::string toText(Encoding value) { return std::string(encodingNames[value]); }
std::string toText(Quadratization value) { return std::string(quadratizationNames[value]); }
std::string toText(const DeviceRange& value) {
  return value ? fmt::format("{},{}", value->first, value->second) : "";
}

template <typename Value> bool take(const std::optional<Value>& found, Value& value) {
  value = found.value_or(value);
  return found.has_value();
}

bool fromText(std::string_view text, std::string& value) { return take({std::string(text)}, value); }
bool fromText(std::string_view text, Encoding& value) { return take(encodingNames.find(text), value); }
bool fromText(std::string_view text, Quadratization& value) {
  return take(quadratizationNames.find(text), value);
}
bool fromText(std::string_view text, bool& value) {
  return take(EnumNames<bool, 2>{{"false", "true"}}.find(text), value);
}
template <typename Scalar> bool fromText(std::string_view text, Scalar& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size();
}
bool fromText(std::string_view text, DeviceRange& value) {
  value.reset();
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos) return text.empty();
  auto& [low, high] = value.emplace();
  return fromText(text.substr(0, comma), low) && fromText(text.substr(comma + 1), high);
}

template <auto field>
constexpr OptionSpec describe(Option option, std::string_view name, std::string_view flag,
                              std::string_view pass, std::string_view whenIdle = {}) {
  return {option,
          name,
          flag,
          pass,
          whenIdle,
          [](const Options& options) { return toText(options.*field); },
          [](Options& options, std::string_view text) { return fromText(text, options.*field); }};
}

constexpr std::array optionTable{
    describe<&Options::optimize>(Option::Optimize, "optimize", "-O", "simplify"),
    describe<&Options::encoding>(Option::Encoding, "encoding", "--encoding", "encode",
                                 "the model has no integer without an encoding of its own"),
    describe<&Options::cap>(Option::Cap, "cap", "--cap", "encode", "nothing has the bounded encoding"),
    describe<&Options::precision>(Option::Precision, "precision", "--precision", "scale",
                                  "no inequality and no fractional objective has more digits"),
    describe<&Options::penalty>(Option::Penalty, "penalty", "--penalty", "weigh",
                                "no constraint is left that needs a weight and has none of its own"),
    describe<&Options::slack>(Option::Slack, "slack", "--slack", "slack",
                              "no inequality is left that needs a slack and has no encoding of its own"),
    describe<&Options::quadratize>(Option::Quadratize, "quadratize", "--quadratize", "quadratize",
                                   "no term is above degree two"),
    describe<&Options::maxRuns>(Option::MaxRuns, "max_runs", "--max-runs", "quadratize",
                                "only --quadratize envelope and split make runs, of terms above degree two"),
    describe<&Options::presolve>(Option::Presolve, "presolve", "--no-presolve", "reduce",
                                 "-O0 and --keep feasible reduce nothing anyway"),
    describe<&Options::rulesOnly>(
        Option::RulesOnly, "rules_only", "--rules-only", "reduce",
        "nothing is reduced under --keep feasible, unproved weights or terms above degree two"),
    describe<&Options::splitComponents>(Option::SplitComponents, "split_components", "--split-components",
                                        "components", "the QUBO does not fall into several components"),
    describe<&Options::ising>(Option::Ising, "ising", "--ising", "ising"),
    describe<&Options::hRange>(Option::HRange, "h_range", "--h-range", "fit",
                               "the Ising model has no fields"),
    describe<&Options::jRange>(Option::JRange, "j_range", "--j-range", "fit",
                               "the Ising model has no couplings"),
};

/// For the files that have no record.
void inferFromPasses(const Model& model, Options& options) {
  const auto passedOver = [&](std::string_view pass) {
    return !model.hasDone(pass) && positionOf(pass) < progressOf(model);
  };
  options.optimize = !passedOver("simplify");
  options.presolve = !options.optimize || !passedOver("reduce");
  if (passedOver("quadratize")) options.quadratize = Quadratization::None;
  if (model.run.count > 1) options.quadratize = Quadratization::Envelope;
  if (model.hasDone("tune")) options.penalty = "tuned";
}

} // namespace

std::string_view firstReaderOf(const OptionSpec& spec) {
  switch (spec.option) {
  case Option::Penalty: return "scale";
  case Option::Slack: return "tabulate";
  case Option::Quadratize: return "clauses";
  default: return spec.pass;
  }
}

std::span<const OptionSpec> allOptions() { return optionTable; }

void checkOptions(const Options& options) {
  penaltyMode(options);
  const auto within = [](std::string_view flag, std::int64_t value, std::int64_t least,
                         std::int64_t greatest) {
    if (value < least || value > greatest)
      fail(Status::BadUsage, fmt::format("{} must be in {}..{}, but is {}", flag, least, greatest, value));
  };
  within("--cap", options.cap, 0, greatestIntegerBound);
  within("--max-runs", options.maxRuns, 1, 4096);
  within("--precision", options.precision, 0, 17);
  within("--max-terms", options.maxTerms, 1, 2'000'000'000);
  within("--threads", options.threads, 0, 1024);
  for (const auto& range : {options.hRange, options.jRange})
    if (range && !(range->first <= 0 && range->second >= 0 && range->second - range->first > 1e-100 &&
                   range->second - range->first < 1e100))
      fail(Status::BadUsage, fmt::format("a device's range must hold 0 and have a width, unlike {},{}",
                                         range->first, range->second));
  if (options.splitComponents &&
      (options.quadratize == Quadratization::Envelope || options.quadratize == Quadratization::Split))
    fail(Status::BadUsage, "--split-components cannot be combined with several runs");
  for (const std::string& name : options.given)
    if (std::ranges::find(optionTable, name, &OptionSpec::name) == optionTable.end())
      fail(Status::BadUsage, fmt::format("there is no option {} that a compiled file keeps", shown(name)));
}

OptionRecord recordOptions(Options options, std::size_t end) {
  dropDefaultPenalty(options);
  OptionRecord record;
  // The list of passes tells of the other two.
  for (const OptionSpec& spec : optionTable)
    if (spec.option != Option::SplitComponents && spec.option != Option::Ising &&
        positionOf(firstReaderOf(spec)) < end && !spec.isDefaultIn(options))
      record.emplace_back(spec.name, spec.get(options));
  return record;
}

Options optionsOf(const Model& model) {
  Options options{
      .keep = model.keep, .splitComponents = model.hasDone("components"), .ising = model.hasDone("ising")};
  if (!model.options) {
    inferFromPasses(model, options);
    return options;
  }
  for (const auto& [name, value] : *model.options) {
    const auto* spec = std::ranges::find(optionTable, name, &OptionSpec::name);
    if (spec == optionTable.end())
      fault("it records the option {}, which this quboc does not have", shown(name));
    try {
      if (!spec->set(options, value)) throw Error(Status::BadUsage, {});
      checkOptions(options);
    } catch (const Error&) {
      fault("it records {} for the option {}, which cannot be", shown(value), shown(name));
    }
  }
  return options;
}

} // namespace quboc
