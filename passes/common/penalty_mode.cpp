#include "passes/common/penalty_mode.h"

#include "support/printed_doubles.h"
#include "support/source_file.h"
#include "support/text.h"

namespace quboc {

PenaltyMode penaltyMode(const Options& options) {
  if (options.penalty.empty()) return {options.optimize ? PenaltyMode::Proved : PenaltyMode::Textbook};
  constexpr EnumNames<PenaltyMode::Kind, 4> names{{"proved", "boundary", "textbook", "tuned"}};
  if (const auto kind = names.find(options.penalty)) return {*kind};
  std::string hint = suggestion(options.penalty, names.all());
  try {
    if (const Number weight = Number::parse(options.penalty).value_or(0); weight.sign() > 0)
      return {PenaltyMode::Given, fractionBehind(options.penalty, weight).value_or(weight)};
  } catch (const Fault& problem) {
    hint = problem.what();
  }
  fail(Status::BadUsage,
       fmt::format("--penalty takes {} or a number above zero, not {}", join(names.all(), ", "),
                   quoteForMessage(options.penalty)),
       hint);
}

void dropDefaultPenalty(Options& options) {
  if (options.penalty == (options.optimize ? "proved" : "textbook")) options.penalty.clear();
}

} // namespace quboc
