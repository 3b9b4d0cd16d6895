#include "driver/explain/target_fit.h"

#include "passes/common/number_range.h"

namespace quboc {
namespace {

void describeNativeRows(AnyStage model, const Target& target, std::vector<std::string>& facts) {
  const NativeRows rows = rowsFor(model, target);
  facts.push_back(
      target.maxConstraints == Target::unlimited
          ? "it enforces " +
                counted(rows.all.size(),
                        target.rows == Target::Rows::Inequalities ? "inequality" : "constraint",
                        target.rows == Target::Rows::Inequalities ? "inequalities" : "constraints")
          : fmt::format("{} of {} constraints", withThousands(rows.all.size()),
                        withThousands(target.maxConstraints)));
  if (!rows.runs.all.empty())
    facts.push_back(
        counted(rows.runs.all.size(), rows.runs.arePermutations ? "two-way one-hot group" : "one-hot group"));
  if (!rows.penalized.empty())
    facts.push_back(counted(rows.penalized.size(), "equality is", "equalities are") + " penalized");
}

std::string whatFits(const Compilation& compilation, const Target& target, int bits) {
  const Parts& parts = compilation.parts;
  const Lowered& model = *parts[0];
  std::vector<std::string> facts;
  if (target.maxVariables != Target::unlimited)
    facts.push_back(fmt::format("{} of {} variables", withThousands(variableCount(parts)),
                                withThousands(target.maxVariables)));
  if (target.degree > 2 && target.degree != Target::unlimited)
    facts.push_back(fmt::format("degree {} of {}",
                                std::max<std::size_t>(model.problem.objective.listed().degree(),
                                                      model.problem.objective.couplingCount() > 0 ? 2 : 1),
                                target.degree));
  if (target.numbers == Target::Numbers::Integer)
    facts.push_back(fmt::format("{} of {} bits", bitsFor(greatestNumber(parts, target)), target.bits));
  if (target.numbers == Target::Numbers::Float32) facts.emplace_back("every coefficient is a float32");
  if (model.holdsConstraints()) describeNativeRows(parts[0], target, facts);
  if (model.hasRun(Stage::Reference)) facts.emplace_back("the last spin stands in for the fields");
  if (facts.empty() && target.resolution == 0) return {};
  std::string text = fmt::format("fits{}{}{}{}\n", target.name.empty() ? "" : " ", target.name,
                                 facts.empty() ? "" : ": ", join(facts, ", "));
  if (target.resolution > 0 && !model.holdsConstraints())
    if (const double ratio = greatestNumber(parts, target) / commonUnit(parts.qubos()).toDouble();
        ratio > target.resolution)
      text += fmt::format("warning: its coefficients span {:.0f} to 1, or {} bits, and the machine resolves "
                          "about {} to 1; see --bits and --tune\n",
                          ratio, bits, target.resolution);
  return text;
}

std::string whatHolds(const Lowered& model) {
  const auto has = [&](Caveat::Kind kind) { return model.hasCaveat(kind); };
  if (has(Caveat::UnprovedWeights) || has(Caveat::RoundedRows) || has(Caveat::WideNumbers) ||
      has(Caveat::WideValues) || has(Caveat::Other) || has(Caveat::NeedsMixer))
    return "nothing about its ground states; decode judges every sample on the model itself";
  const std::string subject = model.holdsConstraints() ? "its optima" : "ground states";
  if (has(Caveat::TightenedRows)) return subject + " are feasible";
  // The error is of the weighted sum, in which a later objective can make up for a step of the first.
  if (!model.source->readout.laterObjectives.empty() && !model.objectiveError.isZero())
    return fmt::format("if the model has a solution, {} are feasible", subject);
  return fmt::format("if the model has a solution, {} are feasible, and {} the optimum{}", subject,
                     model.objectiveError.isZero()
                         ? "at"
                         : fmt::format("within {} of", (2 * model.objectiveError).toDouble()),
                     has(Caveat::AssumedStep) ? " on the grid of the reals" : "");
}

} // namespace

std::string describeFit(const Compilation& compilation, int bits) {
  const Lowered& model = *compilation.parts[0];
  if (!compilation.parts[0].isFinished() && !model.holdsConstraints()) return {};
  const Target target = Target::of(compilation.options);
  std::string text = whatFits(compilation, target, bits);
  if (model.holdsConstraints() && model.problem.variables.empty())
    text += "nothing is left, and `quboc solve` prints the solution; --keep feasible leaves more to the "
            "machine\n";
  if (!compilation.options.chosenEncodings.empty() && !model.hasRun(Stage::Tune))
    text += "note: integers have a bounded encoding, which takes more bits and smaller numbers\n";
  if (model.isExact() || !model.isForMachine()) return text;
  std::vector<std::string> losses;
  for (const Caveat& caveat : model.caveats) losses.push_back(caveat.text);
  text += fmt::format("lost: {}\nstill holds: {}\n", join(losses, "; "), whatHolds(model));
  if (target.numbers == Target::Numbers::Integer && model.hasRun(Stage::Coarsen) &&
      model.hasCaveat(Caveat::RoundedObjective) && !model.holdsConstraints() && !compilation.options.tune)
    text += "note: proved weights leave few of the bits to the objective; --tune does without the proof\n";
  return text;
}

} // namespace quboc
