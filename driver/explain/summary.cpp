#include "driver/explain/summary.h"

#include "driver/explain/target_fit.h"
#include "driver/solve/solve.h"
#include "ir/analysis/claims.h"
#include "ir/row_list.h"
#include "ir/support/parallel.h"
#include "passes/common/number_range.h"

#include <cmath>
#include <set>

namespace quboc {
namespace {

/// An annealer sets its coefficients to about one percent of their range. This counts the sign.
constexpr int analogBits = 8;
/// The auxiliaries from which a line's table is worth a note.
constexpr std::size_t notedAuxiliaries = 16;

std::string nameOf(const Lowered& model) {
  return model.source->file.empty() ? "the model" : model.source->file;
}

std::string describeUnfinished(const Lowered& model) {
  const auto integers = static_cast<std::size_t>(
      std::ranges::count(model.problem.variables, Domain::Integer, &Variable::domain));
  return fmt::format(
      "{}: {}{}, {}{}\n", nameOf(model), counted(model.problem.variables.size(), "variable"),
      model.holdsConstraints() && integers > 0 ? fmt::format(" ({} integer)", withThousands(integers)) : "",
      counted(model.problem.constraints.rowCount(), "constraint"),
      !model.holdsConstraints() ? ""
      : model.isExact()         ? ", exact"
                                : ", not exact");
}

std::string describeSize(const Compilation& compilation, std::size_t part, int bits) {
  const ir::Qubo& model = compilation.parts.qubos()[part];
  const CoefficientRange& range = compilation.ranges[part];
  const Problem& problem = model.problem;
  std::string text = counted(problem.variables.size(), model.hasRun(Stage::Ising) ? "spin" : "variable");
  text += fmt::format(" ({} model", withThousands(model.countOf(Role::Model)));
  for (const Role role : {Role::Slack, Role::Auxiliary})
    if (model.countOf(role) > 0)
      text += fmt::format(" + {} {}", withThousands(model.countOf(role)), roleNames[role]);
  if (model.removedCount() > 0) text += fmt::format(" - {} removed", withThousands(model.removedCount()));
  text += "), " + counted(problem.objective.couplingCount(), "coupling");
  if (!problem.objective.higher().empty())
    text += ", " + counted(problem.objective.higher().size(), "higher term");
  if (const double step = energyStep(compilation.objectiveStep, model); range.greatest > 0)
    text += fmt::format(", step {:.6g}, coefficients {:.6g} to {:.6g} ({} bits)", step, range.least,
                        range.greatest, bits);
  return text;
}

std::string solvedNote(const ir::Qubo& model, bool hasWholeSource) {
  const Evaluation evaluation = evaluatePoint(*model.source, model.decode({}));
  const bool wasEvaluated =
      hasWholeSource || !model.hasPenalties() || model.source->constraints.rowCount() > 0;
  const Number objective = model.source->objective.isConstant()
                               ? model.objectiveAt(model.problem.objective.constant())
                               : firstObjective(*model.source, evaluation);
  const bool isOptimal = claimOf(model, Evidence::AllStates, true).isProved() && groundStatesDecide(model);
  std::string text =
      isOptimal
          ? fmt::format("nothing is left: the model is solved{}, with the objective {}\n",
                        wasEvaluated ? "" : ", if it is feasible", objective.decimal())
          : fmt::format(
                "nothing is left, but the result is not exact: its one state has the objective {}, and {}\n",
                objective.decimal(), evaluation.isFeasible() ? "may not be optimal" : "is not feasible");
  Solution solution = publicSolution(*model.source, evaluation);
  constexpr std::size_t mostShown = 500;
  if (solution.texts.values.size() > mostShown)
    text += isOptimal ? "  `quboc solve` prints the solution\n" : "";
  else
    text += solutionText(solution);
  return model.keep == Keep::Feasible ? text : text + "--keep feasible gives a QUBO to sample\n";
}

std::string envelopeCost(const Compilation& compilation) {
  std::size_t auxiliaries = 0;
  for (const ir::Qubo& model : compilation.parts.qubos())
    auxiliaries = std::max(auxiliaries, model.countOf(Role::Auxiliary));
  const std::size_t runs = compilation.parts.qubos()[0].run.count;
  return fmt::format("{}{} runs x 2^{} auxiliaries",
                     auxiliaries < 32 ? fmt::format("{} = ", runs << auxiliaries) : "", runs, auxiliaries);
}

std::string describeParts(const Compilation& compilation, bool showsSolution, int bits) {
  const ir::Qubo& first = compilation.parts.qubos()[0];
  const std::string name = nameOf(first);
  const std::string_view verdict = first.isExact() ? ", exact"
                                   : first.caveats.size() == 1 && first.hasCaveat(Caveat::NeedsMixer)
                                       ? ", exact only under its mixer"
                                       : ", not exact";
  const std::span<const ir::Qubo> models = compilation.parts.qubos();
  if (models.size() == 1 && first.run.count > 1)
    return fmt::format("{}: run {} of {}: {}{}\n", name, first.run.index, first.run.count,
                       describeSize(compilation, 0, bits), verdict);
  if (models.size() == 1)
    return fmt::format("{}: {}{}\n{}", name, describeSize(compilation, 0, bits), verdict,
                       showsSolution && isSolved(first) ? solvedNote(first, compilation.options.decodable)
                                                        : "");

  std::string text =
      first.component.count > 1
          ? fmt::format("{}: the sum of {}{}\n", name, counted(models.size(), "component"), verdict)
          : fmt::format("{}: the least of {}, at a cost of {}{}\n", name, counted(first.run.count, "run"),
                        envelopeCost(compilation), verdict);
  constexpr std::size_t mostListed = 8;
  for (std::size_t part = 0; part < std::min(models.size(), mostListed); ++part)
    text += fmt::format("  {}: {}\n", part + 1, describeSize(compilation, part, bits));
  return models.size() > mostListed ? text + fmt::format("  and {} more\n", models.size() - mostListed)
                                    : text;
}

std::string tableNotes(const Compilation& compilation) {
  std::string text;
  for (const auto& [line, count] : auxiliariesByLine(*compilation.parts[0]))
    if (compilation.report.tableLines.contains(line) && count >= notedAuxiliaries)
      text += fmt::format("note: line {} takes {}, as a function in it is compiled from its table of values; "
                          "fewer values, or a param "
                          "that a choice looks up, may take fewer\n",
                          line, counted(count, "auxiliary", "auxiliaries"));
  return text;
}

std::string tuningNote(const ir::Qubo& model) {
  if (!model.hasRun(Stage::Tune) || !model.hasPenalties() || model.hasCaveat(Caveat::UnprovedWeights))
    return {};
  return fmt::format("note: tuning found nothing better than the proved weights, so {}\n",
                     model.isExact() ? "the result stays exact" : "they stay");
}

std::string mixerNotes(const ir::Qubo& model) {
  if (model.mixer.empty()) return {};
  std::set<std::string> moves;
  for (const MixerGroup& group : model.mixer)
    moves.insert(group.kind == MixerGroup::Count         ? "XY exchanges"
                 : group.kind == MixerGroup::Permutation ? "row swaps"
                                                         : "controlled flips");
  std::vector<std::string> kept;
  constexpr std::size_t mostListed = 8;
  for (const auto& [family, count] : keptRowsByFamily(model))
    if (kept.size() <= mostListed)
      kept.push_back(kept.size() == mostListed
                         ? "more"
                         : fmt::format("{} of {}", counted(count, "row"), quoteForMessage(family)));
  const std::size_t penalized = RowList::penaltiesOf(model).size();
  return fmt::format(
      "the mixer keeps {}, by {}{}\n", join(kept, ", "),
      join(std::vector(moves.begin(), moves.end()), " and "),
      penalized == 0 ? "" : fmt::format("; {} penalized", counted(penalized, "row is", "rows are")));
}

/// What a machine for whole numbers needs, with the sign. All parts share its unit.
int wholeBits(const Compilation& compilation) {
  const double greatest = std::ranges::max(compilation.ranges, {}, &CoefficientRange::greatest).greatest;
  return bitsFor(greatest /
                 commonUnit(compilation.parts.qubos(), threadCount(compilation.options.threads)).toDouble());
}

std::string hardwareNotes(const Compilation& compilation, int bits) {
  const ir::Qubo& first = compilation.parts.qubos()[0];
  std::string text;
  if (first.hasRun(Stage::Fit))
    text = fmt::format("scaled by {:.9g} to fit the device's ranges\n", first.deviceFactor.toDouble());
  if (bits <= analogBits || compilation.options.bits > 0 ||
      (!compilation.options.target.empty() && !first.hasRun(Stage::Fit)))
    return text;
  // Only an Ising model is surely bound for such hardware.
  return text + fmt::format("{}: its coefficients take {} bits, past the {} or so that analog hardware "
                            "resolves; see --bits and --tune\n",
                            first.hasRun(Stage::Ising) ? "warning" : "note", bits, analogBits);
}

} // namespace

double energyStep(const Number& objectiveStep, const ir::Qubo& model) {
  // Before a device's factor, every energy is a whole number.
  if (!objectiveStep.isFinite()) return model.deviceFactor.toDouble();
  if (!objectiveStep.isZero()) return std::max(objectiveStep * model.scale, model.deviceFactor).toDouble();
  Number least = model.hasPenalties() ? Number::infinity() : 1;
  for (const Row& row : model.penalties.rows) least = std::min(least, row.weight);
  model.penalties.forEachUnlisted(
      [&](const Row& row) { least = std::min(least, std::max(row.weight, Number(1))); });
  return (least * model.deviceFactor).toDouble();
}

double bitsToResolve(const CoefficientRange& range, double step) {
  return std::log2(std::max(range.greatest / step, 1.0));
}

std::map<std::uint32_t, std::size_t> auxiliariesByLine(const Lowered& model) {
  std::map<std::uint32_t, std::size_t> counts;
  for (const Variable& variable : model.problem.variables)
    if (variable.role == Role::Auxiliary) ++counts[variable.line];
  return counts;
}

std::map<std::string, std::size_t> keptRowsByFamily(const ir::Qubo& model) {
  std::set<std::string_view> families;
  for (const Family& family : model.problem.constraints.families) families.insert(family.name);
  std::map<std::string, std::size_t> counts;
  for (const MixerGroup& group : model.mixer) {
    for (std::string_view name : group.rows) {
      // The name of a family may hold brackets too.
      while (!families.contains(name) && name.rfind('[') != std::string_view::npos)
        name = name.substr(0, name.rfind('['));
      ++counts[std::string(name)];
    }
  }
  return counts;
}

std::string summarize(const Compilation& compilation, bool showsSolution) {
  const AnyStage first = compilation.parts[0];
  const int bits = first.isFinished() ? wholeBits(compilation) : 0;
  std::string text =
      first.isFinished() ? describeParts(compilation, showsSolution, bits) : describeUnfinished(*first);
  text += describeFit(compilation, bits);
  if (const ir::Qubo* qubo = first.qubo()) text += mixerNotes(*qubo) + tuningNote(*qubo);
  text += tableNotes(compilation) + (first.isFinished() ? hardwareNotes(compilation, bits) : "");
  if (!compilation.report.tuning.empty())
    text += fmt::format("tuning: {}\n", join(compilation.report.tuning, "\n"));
  for (const std::string& note : compilation.notes) text += fmt::format("note: {}\n", note);
  return text;
}

} // namespace quboc
