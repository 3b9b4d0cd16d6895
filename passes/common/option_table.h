#pragma once

#include "ir/qubo.h"

/// Each option is described once. The command line, the Python binding, the check of ranges and the record in
/// a compiled file all read this table.
namespace quboc {

/// In the order of the table.
enum class Option : std::uint8_t {
  Keep,
  Optimize,
  Encoding,
  Cap,
  Precision,
  Penalty,
  Balance,
  Slack,
  Mixer,
  Quadratize,
  MaxRuns,
  Presolve,
  RulesOnly,
  SplitComponents,
  Ising,
  HRange,
  JRange,
  Target,
  Bits,
  Tune,
  ChosenEncodings,
  MaxTerms,
  MaxVariables,
  Step,
  CodePage,
  Threads,
  StopAfter,
  PrintChanged,
  VerifyEach
};

/// An option's field of `Options`, as text.
struct OptionField {
  std::string (*get)(const Options&);
  /// False when the text is no value of it.
  bool (*set)(Options&, std::string_view);
  /// For messages: the names that it takes, or else one description of its values.
  std::vector<std::string> (*values)();
};

/// The headings of `--help`, in their order.
enum class Topic : std::uint8_t { Input, Constraints, Variables, Machines, Circuits, Inspection, Running };

inline constexpr EnumNames<Topic, 7> topicNames{
    {"Model and data", "Constraints", "Variables", "Machines", "Circuits", "Looking inside", "Running"}};

struct OptionSpec {
  Option option;
  /// As in Python and in compiled files.
  std::string_view name;
  Topic topic;
  /// What `--help` calls its value. Empty for a switch, whose flag turns its default around.
  std::string_view valueName;
  /// Empty for what only a compiled file sets, which has no flag.
  std::string_view help;
  OptionField field;
  /// Of a whole number.
  std::int64_t least = 0, greatest = 0;
  /// The pass that it steers, and the first that prepares for that. `Read` if a compiled file does not record
  /// it.
  Stage pass = Stage::Read, firstReader = pass;
  /// Why it has no effect, when its pass ran and found nothing to use it on.
  std::string_view whenIdle = {};
  /// A pass that reads it earlier still, but that only some models need.
  Stage optionalReader = Stage::Read;

  /// The name with dashes. For a switch that is on by default, it begins with `--no-`.
  [[nodiscard]] std::string flag() const;
  [[nodiscard]] Stage firstReaderAmong(PassSet done) const {
    return optionalReader != Stage::Read && done.contains(optionalReader) ? optionalReader : firstReader;
  }

  [[nodiscard]] bool isDefaultIn(const Options& options) const { return field.get(options) == field.get({}); }
};

std::span<const OptionSpec> allOptions();
/// Those that steer a pass.
std::span<const OptionSpec> passOptions();

/// Sets an option from its text, and notes that it was given. Fails with bad usage.
void setOption(Options& options, std::string_view name, std::string_view text);
/// Fails with bad usage when a value is out of its range, or two options exclude each other.
void checkOptions(const Options& options);

/// The options that differ from their defaults, and that a pass up to `last` reads.
OptionRecord recordOptions(Options options, Stage last, PassSet done);
/// The options that a lowered model was made with, as far as its record and its passes tell.
Options optionsOf(AnyStage any);

/// Numbers with commas, colons or `..` between them. Nothing when the text is anything else.
std::optional<std::vector<double>> parseNumbers(std::string text);

[[noreturn]] void refuseValue(std::string_view flag, std::span<const std::string> values,
                              std::string_view text);

/// Fails with bad usage unless the text is one of the names.
template <typename Enum, std::size_t size>
Enum parseChoice(std::string_view flag, const EnumNames<Enum, size>& names, std::string_view text) {
  if (const std::optional<Enum> value = names.find(text)) return *value;
  refuseValue(flag, names.all(), text);
}

} // namespace quboc
