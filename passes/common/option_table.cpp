#include "passes/common/option_table.h"

#include "ir/first_release.h"
#include "ir/support/input.h"
#include "passes/common/option_fields.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/target.h"

#include <cmath>
#include <sstream>

namespace quboc {
namespace {

constexpr std::array optionTable{
    OptionSpec{.option = Option::Keep,
               .name = "keep",
               .topic = Topic::Constraints,
               .valueName = "NAME",
               .help = "The solutions that must survive (default optima)",
               .field = fieldOf<&Options::keep>()},
    OptionSpec{.option = Option::Optimize,
               .name = "optimize",
               .topic = Topic::Variables,
               .valueName = "LEVEL",
               .help = "-O0 is the textbook translation",
               .field = fieldOf<&Options::optimize>(),
               .pass = Stage::Simplify},
    OptionSpec{.option = Option::Encoding,
               .name = "encoding",
               .topic = Topic::Variables,
               .valueName = "NAME",
               .help = "The encoding of integers",
               .field = fieldOf<&Options::encoding>(),
               .pass = Stage::Encode,
               .whenIdle = "the model has no integer without an encoding of its own",
               .optionalReader = Stage::Bound},
    OptionSpec{.option = Option::Cap,
               .name = "cap",
               .topic = Topic::Variables,
               .valueName = "INT",
               .help = "The greatest coefficient of a bounded encoding",
               .field = fieldOf<&Options::cap>(),
               .least = 0,
               .greatest = greatestIntegerBound,
               .pass = Stage::Encode,
               .whenIdle = "nothing has the bounded encoding"},
    OptionSpec{.option = Option::Precision,
               .name = "precision",
               .topic = Topic::Input,
               .valueName = "DIGITS",
               .help = "Round coefficients to DIGITS significant digits",
               .field = fieldOf<&Options::precision>(),
               .least = 0,
               .greatest = 17,
               .pass = Stage::Scale,
               .whenIdle = "no inequality and no fractional objective has more digits"},
    OptionSpec{.option = Option::Penalty,
               .name = "penalty",
               .topic = Topic::Constraints,
               .valueName = "MODE",
               .help = "The weights: proved (default), boundary, textbook, tuned, a number, a multiple such "
                       "as 2x, or FAMILY=12 or FAMILY=2x; it may be repeated",
               .field = fieldOf<&Options::penalty>(),
               .pass = Stage::Weigh,
               .firstReader = Stage::Scale,
               .whenIdle = "no constraint is left that needs a weight and has none of its own"},
    OptionSpec{.option = Option::Balance,
               .name = "balance",
               .topic = Topic::Constraints,
               .valueName = "",
               .help = "Leave each weight at the least that is proved",
               .field = fieldOf<&Options::balance>(),
               .pass = Stage::Balance,
               .whenIdle = "no constraint is left, or its weights are not balanced anyway"},
    OptionSpec{.option = Option::Slack,
               .name = "slack",
               .topic = Topic::Constraints,
               .valueName = "NAME",
               .help = "The encoding of slack",
               .field = fieldOf<&Options::slack, ChoiceText<Encoding, slackNames>>(),
               .pass = Stage::Slack,
               .firstReader = Stage::Tabulate,
               .whenIdle = "no inequality is left that needs a slack and has no encoding of its own"},
    OptionSpec{.option = Option::Mixer,
               .name = "mixer",
               .topic = Topic::Circuits,
               .valueName = "NAME",
               .help = "The QAOA mixer (default x); the other keeps the rows that it can, with no penalty",
               .field = fieldOf<&Options::mixer>(),
               .pass = Stage::Mixer,
               .firstReader = Stage::Parabola,
               .whenIdle = "no one-hot, cardinality or conflict row is left to keep"},
    OptionSpec{.option = Option::Quadratize,
               .name = "quadratize",
               .topic = Topic::Variables,
               .valueName = "NAME",
               .help = "How terms above degree two go",
               .field = fieldOf<&Options::quadratize>(),
               .pass = Stage::Quadratize,
               .firstReader = Stage::Clauses,
               .whenIdle = "no term is above degree two",
               .optionalReader = Stage::Lower},
    OptionSpec{.option = Option::MaxRuns,
               .name = "max_runs",
               .topic = Topic::Variables,
               .valueName = "INT",
               .help = "The most files that an envelope or a split may take (default 16)",
               .field = fieldOf<&Options::maxRuns>(),
               .least = 1,
               .greatest = 4096,
               .pass = Stage::Quadratize,
               .whenIdle = "only --quadratize envelope and split make runs, of terms above degree two"},
    OptionSpec{.option = Option::Presolve,
               .name = "presolve",
               .topic = Topic::Variables,
               .valueName = "",
               .help = "Do not presolve the model or reduce the QUBO",
               .field = fieldOf<&Options::presolve>(),
               .pass = Stage::Reduce,
               .firstReader = Stage::Eliminate,
               .whenIdle = "-O0 presolves nothing anyway"},
    OptionSpec{
        .option = Option::RulesOnly,
        .name = "rules_only",
        .topic = Topic::Variables,
        .valueName = "",
        .help = "Reduce it without roof duality and probing",
        .field = fieldOf<&Options::rulesOnly>(),
        .pass = Stage::Reduce,
        .whenIdle =
            "nothing is reduced under --keep feasible, unproved weights, a mixer or terms above degree two"},
    OptionSpec{.option = Option::SplitComponents,
               .name = "split_components",
               .topic = Topic::Variables,
               .valueName = "",
               .help = "Write a file for each connected component",
               .field = fieldOf<&Options::splitComponents>(),
               .pass = Stage::Components,
               .whenIdle = "the QUBO does not fall into several components"},
    OptionSpec{.option = Option::Ising,
               .name = "ising",
               .topic = Topic::Machines,
               .valueName = "",
               .help = "Use spins, s = 2x - 1",
               .field = fieldOf<&Options::ising>(),
               .pass = Stage::Ising},
    OptionSpec{.option = Option::HRange,
               .name = "h_range",
               .topic = Topic::Machines,
               .valueName = "LOW,HIGH",
               .help = "Scale the spins' fields into this range",
               .field = fieldOf<&Options::hRange>(),
               .pass = Stage::Fit,
               .whenIdle = "the Ising model has no fields"},
    OptionSpec{.option = Option::JRange,
               .name = "j_range",
               .topic = Topic::Machines,
               .valueName = "LOW,HIGH",
               .help = "Scale the spins' couplings into this range",
               .field = fieldOf<&Options::jRange>(),
               .pass = Stage::Fit,
               .whenIdle = "the Ising model has no couplings"},
    OptionSpec{.option = Option::Target,
               .name = "target",
               .topic = Topic::Machines,
               .valueName = "NAME|FILE",
               .help = "The machine: one that `quboc targets` lists, or a JSON file",
               .field = fieldOf<&Options::target>(),
               .pass = Stage::Encode,
               .firstReader = Stage::Eliminate},
    OptionSpec{.option = Option::Bits,
               .name = "bits",
               .topic = Topic::Machines,
               .valueName = "N",
               .help = "Make every coefficient a whole number of N bits, with its sign",
               .field = fieldOf<&Options::bits>(),
               .least = 0,
               .greatest = 64,
               .pass = Stage::Coarsen,
               .firstReader = Stage::Eliminate},
    OptionSpec{.option = Option::Tune,
               .name = "tune",
               .topic = Topic::Machines,
               .valueName = "",
               .help = "Search for the weights, slack forms and encodings that sample best",
               .field = fieldOf<&Options::tune>(),
               .pass = Stage::Weigh,
               .firstReader = Stage::Eliminate,
               .whenIdle = "there is nothing to tune"},
    OptionSpec{.option = Option::ChosenEncodings,
               .name = "chosen_encodings",
               .topic = Topic::Machines,
               .valueName = "TEXT",
               .help = "",
               .field = fieldOf<&Options::chosenEncodings>(),
               .pass = Stage::Encode,
               .firstReader = Stage::Eliminate},
    OptionSpec{.option = Option::MaxTerms,
               .name = "max_terms",
               .topic = Topic::Running,
               .valueName = "INT",
               .help = "Refuse a model that expands to more terms (default 100000000)",
               .field = fieldOf<&Options::maxTerms>(),
               .least = 1,
               .greatest = 2'000'000'000},
    OptionSpec{.option = Option::MaxVariables,
               .name = "max_variables",
               .topic = Topic::Machines,
               .valueName = "N",
               .help = "Refuse a result that has more variables",
               .field = fieldOf<&Options::maxVariables>(),
               .least = 0,
               .greatest = 2'000'000'000},
    OptionSpec{.option = Option::Step,
               .name = "step",
               .topic = Topic::Input,
               .valueName = "STEP",
               .help = "The grid of continuous variables that have no step of their own",
               .field = fieldOf<&Options::step>()},
    OptionSpec{.option = Option::CodePage,
               .name = "code_page",
               .topic = Topic::Input,
               .valueName = "NAME",
               .help = "The encoding of files that are not Unicode, such as 1250 or shift_jis",
               .field = fieldOf<&Options::codePage>()},
    OptionSpec{.option = Option::Threads,
               .name = "threads",
               .topic = Topic::Running,
               .valueName = "INT",
               .help = "Threads to use (default: every core)",
               .field = fieldOf<&Options::threads>(),
               .least = 0,
               .greatest = 1024},
    OptionSpec{.option = Option::StopAfter,
               .name = "stop_after",
               .topic = Topic::Inspection,
               .valueName = "PASS",
               .help = "Stop after a pass, and write IR",
               .field = fieldOf<&Options::stopAfter>()},
    OptionSpec{.option = Option::PrintChanged,
               .name = "print_changed",
               .topic = Topic::Inspection,
               .valueName = "",
               .help = "Print what each pass changes in the IR, as a diff",
               .field = fieldOf<&Options::printChanged>()},
    OptionSpec{.option = Option::VerifyEach,
               .name = "verify_each",
               .topic = Topic::Inspection,
               .valueName = "",
               .help = "Check the IR after every pass",
               .field = fieldOf<&Options::verifyEach>()},
};

void checkTuneOptions(const Options& options) {
  const PenaltyMode mode = penaltyMode(options);
  for (const auto& [isGiven, what] :
       {std::pair{!mode.aimsAtSampling(), "-O0, or the weights 'textbook' and 'boundary'"},
        {mode.hasMultiples(), "a multiple of the weights"},
        {options.mixer != Mixer::X, "--mixer constraints"},
        {makesRuns(options.quadratize), "several runs"},
        {!options.stopAfter.empty() && stageNamed(options.stopAfter) < Stage::Tune,
         "--stop-after a pass before 'tune'"}})
    if (isGiven) fail(Status::BadUsage, fmt::format("--tune cannot be combined with {}", what));
}

const OptionSpec& findOption(std::string_view name) {
  const auto* spec = std::ranges::find(optionTable, name, &OptionSpec::name);
  if (spec == optionTable.end())
    fail(Status::BadUsage, fmt::format("there is no option {}", quoteForMessage(name)));
  return *spec;
}

} // namespace

std::string OptionSpec::flag() const {
  if (option == Option::Optimize) return "-O";
  std::string text = fmt::format("--{}{}", valueName.empty() && field.get({}) == "true" ? "no-" : "", name);
  std::ranges::replace(text, '_', '-');
  return text;
}

std::span<const OptionSpec> allOptions() { return optionTable; }

std::span<const OptionSpec> passOptions() {
  return {&optionTable[static_cast<std::size_t>(Option::Optimize)],
          &optionTable[static_cast<std::size_t>(Option::MaxTerms)]};
}

void refuseValue(std::string_view flag, std::span<const std::string> values, std::string_view text) {
  fail(Status::BadUsage,
       fmt::format("{} takes {}{}, not {}", flag, values.size() > 1 ? "one of " : "", join(values, ", "),
                   quoteForMessage(text)),
       values.size() > 1 ? suggestion(text, values) : "");
}

void setOption(Options& options, std::string_view name, std::string_view text) {
  const OptionSpec& spec = findOption(name);
  const bool isRepeated = std::ranges::find(options.given, name) != options.given.end();
  options.given.emplace_back(name);
  if (spec.option == Option::Penalty && isRepeated) return addPenaltySetting(options.penalty, text);
  if (!spec.field.set(options, text)) refuseValue(spec.flag(), spec.field.values(), text);
}

void checkOptions(const Options& options) {
  penaltyMode(options);
  if (options.bits == 1 || options.bits < 0 || options.bits > 64)
    fail(Status::BadUsage, fmt::format("--bits must be in 2..64, but is {}", options.bits),
         "one bit is the sign");
  if (options.tune) checkTuneOptions(options);
  if (!options.codePage.empty()) codePageNamed(options.codePage);
  if (options.encoding == Encoding::None) refuseValue("--encoding", encodingNames.all(), "none");
  if (!options.step.empty() && parseStep(options.step).isZero())
    fail(Status::BadUsage,
         fmt::format("--step takes a number above zero, not {}", quoteForMessage(options.step)));
  for (const OptionSpec& spec : optionTable) {
    if (spec.least == spec.greatest) continue;
    if (const std::int64_t value = parseInteger(spec.field.get(options)).value_or(0);
        value < spec.least || value > spec.greatest)
      fail(Status::BadUsage,
           fmt::format("{} must be in {}..{}, but is {}", spec.flag(), spec.least, spec.greatest, value));
  }
  for (const auto& range : {options.hRange, options.jRange})
    if (range && !isDeviceRange(range->first, range->second))
      fail(Status::BadUsage, fmt::format("a device's range must hold 0 and have a width, unlike {},{}",
                                         range->first, range->second));
  if (options.splitComponents && makesRuns(options.quadratize))
    fail(Status::BadUsage, "--split-components cannot be combined with several runs");
  for (const std::string& name : options.given) findOption(name);
  for (const std::string& name : options.printAfter)
    if (name != "all") stageNamed(name);
  if (!options.stopAfter.empty()) stageNamed(options.stopAfter);
  Target::of(options);
}

OptionRecord recordOptions(Options options, Stage last, PassSet done) {
  dropDefaultPenalty(options);
  OptionRecord record;
  for (const OptionSpec& spec : passOptions()) {
    const bool showsInPasses =
        (spec.option == Option::SplitComponents || spec.option == Option::Ising) && last >= spec.pass;
    // `coarsen` tries all the later passes, and so reads their options.
    const bool isRead = done.contains(Stage::Coarsen) || spec.firstReaderAmong(done) <= last;
    if (isRead && !showsInPasses && !spec.isDefaultIn(options))
      record.emplace_back(spec.name, spec.field.get(options));
  }
  return record;
}

Options optionsOf(AnyStage any) {
  const Lowered& model = *any;
  Options options{.keep = model.keep,
                  .splitComponents = model.hasRun(Stage::Components),
                  .ising = model.hasRun(Stage::Ising)};
  if (!model.options) {
    first_release::inferOptions(any, options);
    return options;
  }
  for (const auto& [name, value] : *model.options) {
    if (std::ranges::find(passOptions(), name, &OptionSpec::name) == passOptions().end())
      fault("it records the option {}, which this quboc does not have", quoteForMessage(name));
    try {
      setOption(options, name, value);
      checkOptions(options);
    } catch (const Error&) {
      fault("it records {} for the option {}, which cannot be", quoteForMessage(value),
            quoteForMessage(name));
    }
  }
  return options;
}

std::optional<std::vector<double>> parseNumbers(std::string text) {
  for (std::size_t dots = 0; (dots = text.find("..")) != std::string::npos;) text.replace(dots, 2, ",");
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return std::string_view(",:[]").find(c) != std::string_view::npos; }, ' ');
  std::istringstream words(text);
  std::vector<double> numbers;
  for (std::string word; words >> word;) {
    char* end = nullptr;
    if (!std::isfinite(numbers.emplace_back(std::strtod(word.c_str(), &end))) || *end != '\0') return {};
  }
  if (numbers.empty()) return {};
  return numbers;
}

} // namespace quboc
