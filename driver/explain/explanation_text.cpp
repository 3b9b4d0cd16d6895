#include "driver/explain/explanation.h"

namespace quboc {
namespace {

std::string familyText(const FamilyExplanation& family) {
  std::string text = fmt::format("\n{}: {}", family.name, counted(family.constraints, "constraint"));
  if (family.written > 0 && family.written < family.constraints)
    text = fmt::format("\n{}: {}, as {} over bits", family.name, counted(family.written, "constraint"),
                       counted(family.constraints, "row"));
  if (family.origin.place.line != 0) text += fmt::format(", line {}", family.origin.place.line);
  text += family.origin.text.empty() ? "\n" : fmt::format("\n  | {}\n", trim(family.origin.text));
  for (const PenaltyGroup& group : family.groups) {
    if (group.count < family.constraints)
      text += fmt::format("  for {} of them:\n", withThousands(group.count));
    text += fmt::format(
        "  penalty  {}\n  slack    {}{}\n  weight   {} ({}){}\n  because  {}\n",
        group.formula + (group.count > 1 && group.isFormulaOfOneRow ? ", and likewise for the others" : ""),
        group.slackBits == 0 ? "none" : counted(group.slackBits, "bit"),
        family.shortened > 0 ? ", shortened since no optimum leaves more room" : "", weightsOf(group),
        ruleNames[group.rule],
        provedWeightsOf(group).empty() ? "" : "; the least that is proved is " + provedWeightsOf(group),
        group.reason);
  }
  if (family.kept > 0)
    text += fmt::format("  the circuit's mixer keeps {} of them, so the circuit has no penalty for those\n",
                        withThousands(family.kept));
  if (family.dropped > 0)
    text += fmt::format("  no penalty for {}: {}\n", withThousands(family.dropped), whyDropped);
  return text;
}

std::string presolved(const Compilation& compilation) {
  std::string text = compilation.report.presolved.empty() ? "" : "\nvariables removed from the model:\n";
  for (const auto& [method, count] : compilation.report.presolved)
    text += fmt::format("  {:>8} by {}\n", withThousands(count), method);
  const std::string reason = reasonForFixings(compilation);
  return reason.empty() ? text : text + fmt::format("  because  {}\n", reason);
}

std::string reductions(const Explanation& explanation) {
  const Compilation& compilation = explanation.compilation;
  const QuboFacts& facts = explanation.facts;
  std::string text = compilation.report.reductions.empty() ? "" : "\nvariables removed from the QUBO:\n";
  for (const auto& [rule, count] : compilation.report.reductions)
    text += fmt::format("  {:>8} by {}\n", withThousands(count), rule);
  constexpr std::size_t few = 12;
  // Under penalties, these only restate the constraints, and the bound is far too weak to be of use.
  const bool isPlain =
      !compilation.parts.qubos()[0].hasPenalties() && compilation.parts.qubos()[0].mixer.empty();
  const std::size_t listed = isPlain ? facts.inequalities.size() : 0;
  if (listed > 0)
    text += fmt::format("\ninequalities that {}:\n", compilation.parts.qubos()[0].keep == Keep::One
                                                         ? "each hold in some ground state"
                                                         : "hold in every ground state");
  for (const auto& [inequality, rule] : std::span(facts.inequalities).first(std::min(listed, few)))
    text += fmt::format("  {}  (rule {})\n", inequality, rule);
  if (listed > few)
    text += fmt::format("  and more; --json lists up to {}\n", withThousands(mostInequalities));
  const bool maximizes = compilation.source().sense == Sense::Maximize;
  if (isPlain)
    text += fmt::format(
        "\n{} bound on the {}, from the QUBO alone: {}{}\n", maximizes ? "upper" : "lower",
        compilation.source().readout.laterObjectives.empty() ? "objective" : "weighted sum of the objectives",
        facts.bound.decimal(), compilation.parts.qubos()[0].isExact() ? "" : " (as compiled, so not proved)");
  if (facts.components.size() < 2) return text;
  std::vector<std::string> sizes;
  for (std::size_t k = 0; k < std::min(facts.components.size(), few + 1); ++k)
    sizes.push_back(k == few ? "..." : withThousands(facts.components[k]));
  return text + fmt::format("connected components: {}, of size {}; --split-components writes them apart\n",
                            withThousands(facts.components.size()), join(sizes, ", "));
}

std::string comparison(const Explanation& explanation) {
  std::string text = fmt::format("\n{:<22}{:>14}{:>14}\n", "", "this", "textbook -O0");
  for (const auto& [name, ours, baseline] : comparisonRows(explanation))
    text += fmt::format("{:<22}{:>14}{:>14}\n", name, ours, baseline);
  return text;
}

} // namespace

std::string explanationText(const Explanation& explanation) {
  const Compilation& compilation = explanation.compilation;
  std::string text = summarize(compilation);
  for (const Caveat& caveat : compilation.parts.qubos()[0].caveats)
    text += fmt::format("not exact: {}\n", caveat.text);

  const std::span<const EncodingExplanation> encodings = explanation.encodings;
  if (!encodings.empty()) text += "\nencodings:\n";
  for (const EncodingExplanation& encoding : encodings.first(std::min(encodings.size(), mostFamiliesShown)))
    text += fmt::format("  {}: {}\n", encoding.array, describe(encoding));
  const std::span<const FamilyExplanation> families = explanation.families;
  for (const FamilyExplanation& family : families.first(std::min(families.size(), mostFamiliesShown)))
    text += familyText(family);
  if (families.size() > mostFamiliesShown)
    text += fmt::format("\nand {} more, which --json lists\n",
                        withThousands(families.size() - mostFamiliesShown));
  if (!compilation.report.auxiliaries.empty())
    text += "\nauxiliaries, whose best values restore every term above degree two:\n";
  for (const auto& [method, count] : compilation.report.auxiliaries)
    text += fmt::format("  {:>8} by {}\n", withThousands(count), method);
  if (!compilation.report.helpers.empty()) text += "\nauxiliaries that stand for a construct's value:\n";
  for (const auto& [construct, count] : compilation.report.helpers)
    text += fmt::format("  {:>8} for {}\n", withThousands(count), construct);
  if (!explanation.auxiliaryLines.empty())
    text += "\nauxiliaries that are left, by the line that they serve:\n";
  for (const auto& [line, count] : explanation.auxiliaryLines)
    text += fmt::format("  {:>8} for {}\n", withThousands(count),
                        line == 0 ? "the objective" : fmt::format("line {}", line));
  text += presolved(compilation) + reductions(explanation);
  if (explanation.forecast) text += "\n" + describe(*explanation.forecast) + "\n";
  if (explanation.circuit) text += "\n" + describe(*explanation.circuit) + "\n";
  return text + comparison(explanation);
}

} // namespace quboc
