#include "driver/compilation.h"
#include "support/parallel.h"

#include <cmath>

namespace quboc {
namespace {

std::string describeSize(const Model& model, const CoefficientRange& range) {
  const Problem& problem = model.problem;
  std::string text = counted(problem.variables.size(), model.hasDone("ising") ? "spin" : "variable");
  if (!model.hasDone("penalize"))
    return fmt::format("{}, {}", text, counted(problem.constraints.rows.size(), "constraint"));
  text += fmt::format(" ({} model", withThousands(model.countOf(Role::Model)));
  for (const Role role : {Role::Slack, Role::Auxiliary})
    if (model.countOf(role) > 0)
      text += fmt::format(" + {} {}", withThousands(model.countOf(role)), roleNames[role]);
  if (const std::size_t removed = model.removed[0] + model.removed[1] + model.removed[2]; removed > 0)
    text += fmt::format(" - {} removed", withThousands(removed));
  text += "), " + counted(problem.objective.quadratic().size(), "coupling");
  if (!problem.objective.higher().empty())
    text += ", " + counted(problem.objective.higher().size(), "higher term");
  if (range.greatest > 0)
    text += fmt::format(", coefficients {:.6g} to {:.6g} ({:.1f} bits)", range.least, range.greatest,
                        range.bits());
  return text;
}

std::string solvedNote(const Model& model) {
  const Judged judged = judge(*model.source, decodeState(model, {}));
  const bool wasJudged = model.penalties.empty() || !model.source->constraints.rows.empty();
  const Number objective = model.source->objective.terms.empty()
                               ? model.objectiveAt(model.problem.objective.constant)
                               : judged.objective;
  std::string text = fmt::format("nothing is left: the model is solved{}, with the objective {}\n",
                                 wasJudged ? "" : ", if it is feasible", objective.decimal());
  Solution solution = publish(*model.source, judged);
  constexpr std::size_t mostShown = 500;
  if (solution.values.size() > mostShown)
    text += "  `quboc solve` prints the solution\n";
  else
    text += solutionText(solution);
  return model.keep == Keep::Feasible ? text : text + "--keep feasible gives a QUBO to sample\n";
}

std::string envelopeCost(const Compilation& compilation) {
  std::size_t auxiliaries = 0;
  for (const Model& model : compilation.models)
    auxiliaries = std::max(auxiliaries, model.countOf(Role::Auxiliary));
  const std::size_t runs = compilation.models[0].run.count;
  return fmt::format("{}{} runs x 2^{} auxiliaries",
                     auxiliaries < 32 ? fmt::format("{} = ", runs << auxiliaries) : "", runs, auxiliaries);
}

std::string describeParts(const Compilation& compilation) {
  const Model& first = compilation.models[0];
  const std::string name = first.file.empty() ? "the model" : first.file;
  const std::string_view verdict = !first.hasDone("penalize") ? ""
                                   : first.isExact()          ? ", exact"
                                                              : ", not exact";
  const std::vector<Model>& models = compilation.models;
  if (models.size() == 1 && first.run.count > 1)
    return fmt::format("{}: run {} of {}: {}{}\n", name, first.run.index, first.run.count,
                       describeSize(first, compilation.ranges[0]), verdict);
  if (models.size() == 1)
    return fmt::format("{}: {}{}\n{}", name, describeSize(first, compilation.ranges[0]), verdict,
                       isSolved(first) ? solvedNote(first) : "");

  std::string text =
      first.component.count > 1
          ? fmt::format("{}: the sum of {}{}\n", name, counted(models.size(), "component"), verdict)
          : fmt::format("{}: the least of {}, at a cost of {}{}\n", name, counted(first.run.count, "run"),
                        envelopeCost(compilation), verdict);
  constexpr std::size_t mostListed = 8;
  for (std::size_t part = 0; part < std::min(models.size(), mostListed); ++part)
    text += fmt::format("  {}: {}\n", part + 1, describeSize(models[part], compilation.ranges[part]));
  return models.size() > mostListed ? text + fmt::format("  and {} more\n", models.size() - mostListed)
                                    : text;
}

std::string hardwareNotes(const Compilation& compilation) {
  // An annealer sets its coefficients to about one percent of their range.
  constexpr double analogBits = 7;
  const Model& first = compilation.models[0];
  if (!first.hasDone("penalize")) return {};
  std::string text;
  if (first.hasDone("fit"))
    text = fmt::format("scaled by {:.9g} to fit the device's ranges\n", first.deviceFactor.toDouble());
  double bits = 0;
  for (const CoefficientRange& range : compilation.ranges) bits = std::max(bits, range.bits());
  if (bits <= analogBits) return text;
  // Only an Ising model is surely bound for such hardware.
  return text + fmt::format("{}: a range of {:.1f} bits is past the {} or so that analog hardware resolves\n",
                            first.hasDone("ising") ? "warning" : "note", bits, analogBits);
}

} // namespace

double CoefficientRange::bits() const { return greatest > 0 ? std::log2(greatest / least) : 0; }

CoefficientRange coefficientRange(const Polynomial& energy, int threads) {
  constexpr std::size_t blockSize = 1 << 18;
  const Terms terms = energy.terms;
  std::vector<CoefficientRange> blocks((terms.size() + blockSize - 1) / blockSize);
  parallelFor(blocks.size(), threads, [&](std::size_t block, int /*worker*/) {
    CoefficientRange range{HUGE_VAL, 0};
    std::int64_t least = INT64_MAX, greatest = 0;
    for (const Term& term :
         terms.subspan(block * blockSize, std::min(blockSize, terms.size() - block * blockSize))) {
      if (term.coefficient.isSmall()) {
        least = std::min(least, std::abs(term.coefficient.small()));
        greatest = std::max(greatest, std::abs(term.coefficient.small()));
      } else {
        const double size = std::abs(term.coefficient.toDouble());
        range = {std::min(range.least, size), std::max(range.greatest, size),
                 range.fitsDoubles && term.coefficient.fitsDouble()};
      }
    }
    if (greatest > 0) range.least = std::min(range.least, static_cast<double>(least));
    blocks[block] = {range.least, std::max(range.greatest, static_cast<double>(greatest)),
                     range.fitsDoubles && greatest <= greatestExactInteger};
  });
  CoefficientRange total{terms.empty() ? 0 : HUGE_VAL, 0, energy.constant.fitsDouble()};
  for (const CoefficientRange& block : blocks)
    total = {std::min(total.least, block.least), std::max(total.greatest, block.greatest),
             total.fitsDoubles && block.fitsDoubles};
  return total;
}

std::string summarize(const Compilation& compilation) {
  return describeParts(compilation) + hardwareNotes(compilation);
}

} // namespace quboc
