#include "driver/explain/encodings.h"

#include "ir/tables.h"
#include "passes/model/lower/value_bits.h"
#include "passes/recompile.h"

namespace quboc {
namespace {

std::string_view reasonForEncoding(const Variable& variable, ValueBits use, const Options& options) {
  if (variable.valueCount() == 1) return "only one value is possible";
  switch (use) {
  case ValueBits::Compared:
    return "it is compared, and with a bit for each value a comparison needs no slack";
  case ValueBits::LookedUp: return "it is an index, and a look-up is linear in a bit for each value";
  case ValueBits::AllDifferent: return "it is under all_different, which is then at most one for each value";
  case ValueBits::Listed: return "its values are not evenly spaced";
  case ValueBits::Choice: return "it is a choice";
  default:
    return namedEncoding(variable, options) != Encoding::Default
               ? "this encoding was asked for"
               : "a bit for each value would take more variables, and none of its uses needs one";
  }
}

} // namespace

std::vector<EncodingExplanation> explainEncodings(const Compilation& compilation) {
  const Lowered& compiled = compilation.parts.qubos()[0];
  const Problem& source = *compiled.source;
  if (std::ranges::find(source.variables, Domain::Integer, &Variable::domain) == source.variables.end())
    return {};
  // A compiled file does not hold the reasons, so they are worked out again.
  const Options& options = compilation.options;
  Recompilation again(compiled.fromSource(), options);
  Lowered& model = again.repeat(compiled, Stage::Bound).lowered();
  redefineTables(model.problem);
  Derivations derivations(model.problem);
  const std::vector<ValueBits> uses = compiled.hasRun(Stage::Lower)
                                          ? chooseValueBits(model.problem, derivations, options)
                                          : std::vector<ValueBits>(model.problem.variables.size());
  std::vector<EncodingExplanation> groups;
  std::map<std::tuple<std::string_view, Encoding, std::string_view>, std::size_t> positions;
  Var next = 0;
  for (const Variable& declared : source.variables) {
    // The variables keep their order, and only those that an equality defines are gone.
    const bool isDefined = next == uses.size() || model.problem.variables[next].name != declared.name;
    const Variable& variable = isDefined ? declared : model.problem.variables[next];
    const ValueBits use = isDefined ? ValueBits::None : uses[next++];
    if (variable.domain != Domain::Integer) continue;
    const Code code = isDefined                ? Code{Encoding::None}
                      : use == ValueBits::None ? Code::of(variable, options)
                                               : Code{Encoding::OneHot};
    const Encoding encoding = code.encoding == Encoding::Default ? Encoding::Binary : code.encoding;
    const std::string_view array = arrayOf(variable.name),
                           reason = isDefined ? "an equality defines it, and stands in its place"
                                              : reasonForEncoding(variable, use, options);
    const auto [position, isNew] = positions.try_emplace({array, encoding, reason}, groups.size());
    if (isNew) groups.push_back({std::string(array), variable.line, encoding, reason});
    EncodingExplanation& group = groups[position->second];
    ++group.variables;
    group.bits +=
        use == ValueBits::None ? code.weights.size() : static_cast<std::size_t>(variable.valueCount());
    group.narrowed += variable.valueCount() < declared.valueCount() ? 1 : 0;
  }
  return groups;
}

std::string describe(const EncodingExplanation& encoding) {
  return fmt::format(
      "{}, {} for {}{}: {}", slackNames[encoding.encoding], counted(encoding.bits, "bit"),
      counted(encoding.variables, "variable"),
      encoding.narrowed == 0 ? "" : fmt::format(" ({} narrowed first)", withThousands(encoding.narrowed)),
      encoding.reason);
}

} // namespace quboc
