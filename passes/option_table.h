#pragma once

#include "ir/model.h"

namespace quboc {

/// The options that shape a result, `--keep` aside, which the model holds itself.
enum class Option : std::uint8_t {
  Optimize,
  Encoding,
  Cap,
  Precision,
  Penalty,
  Slack,
  Quadratize,
  MaxRuns,
  Presolve,
  RulesOnly,
  SplitComponents,
  Ising,
  HRange,
  JRange
};

struct OptionSpec {
  Option option;
  /// As in Python and in compiled files, and as on the command line.
  std::string_view name, flag;
  /// The pass that it steers.
  std::string_view pass;
  /// Why it has no effect, when that pass ran and found nothing to use it on.
  std::string_view whenIdle;
  std::string (*get)(const Options&);
  /// False when the text is no value of it.
  bool (*set)(Options&, std::string_view);

  [[nodiscard]] bool isDefaultIn(const Options& options) const { return get(options) == get({}); }
};

std::span<const OptionSpec> allOptions();
/// Its own pass, or an earlier one that prepares for that.
std::string_view firstReaderOf(const OptionSpec& spec);

/// Fails with bad usage when a value is out of its range, or two options exclude each other.
void checkOptions(const Options& options);

/// The options that differ from their defaults, of the passes before the position `end`.
OptionRecord recordOptions(Options options, std::size_t end);

/// The options that a lowered model was made with, as far as its record and its passes tell.
Options optionsOf(const Model& model);

} // namespace quboc
