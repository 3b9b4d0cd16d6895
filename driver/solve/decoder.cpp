// `quboc decode`: from samples of the compiled variables to judged solutions of the user's model.

#include "driver/solve/model_search.h"
#include "driver/solve/solve.h"
#include "ir/analysis/claims.h"
#include "ir/support/parallel.h"
#include <set>

namespace quboc {
namespace {

struct Tally {
  std::size_t count = 0;
  bool repaired = false;
};

/// A component holds a part of the variables, and nothing to judge them by.
void markAsPartial(Answer& answer, AnyStage model) {
  answer.outcome = Outcome::Unknown;
  answer.partial = true;
  answer.method = fmt::format("component {} of {}, by energy; only all components together can be judged",
                              model.component().index, model.component().count);
  for (Solution& solution : answer.solutions) solution.objectiveText.clear();
}

std::set<std::string> violatedFamilies(const Evaluation& evaluation) {
  std::set<std::string> families;
  for (const auto& violation : evaluation.violated) families.insert(std::string(arrayOf(violation.first)));
  return families;
}

Warnings warningsOnSamples(const Compilation& compilation, AnyStage model, const SampleFile& file,
                           const DecodeOptions& options) {
  Warnings warnings = file.warnings;
  warnings.insert(warnings.end(), compilation.exactnessWarnings.begin(), compilation.exactnessWarnings.end());
  const auto warn = [&](std::string_view message) { warnings.push_back(Diagnostic::warning({}, message)); };
  if (file.firstBit && !options.firstBit && model.isFinished())
    if (std::optional<Diagnostic> warning = warnOfBitOrder(*model, file.samples, *file.firstBit))
      warnings.push_back(std::move(*warning));
  if (options.firstBit && !file.firstBit) warn("--first-bit has no effect: these samples have labels");
  if (options.labels && file.firstBit) warn("--labels has no effect: these samples have none");
  if (options.repair && model.component().count > 1)
    warn("--repair has no effect: a component does not hold the constraints");
  if (options.top == 0) warn("--top 0 has no effect: the best is always given");
  return warnings;
}

} // namespace

void addViolations(Answer& answer, const std::vector<std::pair<std::string, std::size_t>>& counts) {
  std::map<std::string, std::size_t> sums(answer.violatedFamilies.begin(), answer.violatedFamilies.end());
  for (const auto& [family, count] : counts) sums[family] += count;
  answer.violatedFamilies.assign(sums.begin(), sums.end());
  std::stable_sort(answer.violatedFamilies.begin(), answer.violatedFamilies.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
}

Answer decodeSamples(const Compilation& compilation, AnyStage model, const SampleFile& file,
                     const DecodeOptions& options) {
  const Source& source = *model->source;
  const bool isComponent = model.component().count > 1;
  const int threads = threadCount(compilation.options.threads);
  std::map<std::vector<Number>, std::pair<std::size_t, const State*>> distinct;
  for (const Sample& sample : file.samples) {
    auto& [count, state] = distinct[model->decode(sample.state)];
    count += sample.count;
    state = &sample.state;
  }
  std::vector<Evaluation> evaluations;
  std::vector<Tally> tallies;
  for (const auto& [values, entry] : distinct) {
    evaluations.push_back({values, isComponent ? model->objectiveAt(evaluate(model->problem.objective,
                                                                             model->valuesAt(*entry.second)))
                                               : 0});
    tallies.push_back({entry.first});
  }
  if (!isComponent)
    parallelFor(evaluations.size(), threads, [&](std::size_t k, int /*worker*/) {
      evaluations[k] = evaluatePoint(source, std::move(evaluations[k].values));
    });

  Answer answer{.maximizes = source.sense == Sense::Maximize,
                .firstBit = file.firstBit,
                .warnings = textsOf(warningsOnSamples(compilation, model, file, options))};
  for (std::size_t k = 0; k < evaluations.size(); ++k) {
    answer.samples += tallies[k].count;
    answer.feasibleSamples += evaluations[k].isFeasible() ? tallies[k].count : 0;
  }
  std::map<std::string, std::size_t> violations;
  for (std::size_t k = 0; k < evaluations.size(); ++k)
    for (const std::string& family : violatedFamilies(evaluations[k])) violations[family] += tallies[k].count;
  addViolations(answer, {violations.begin(), violations.end()});
  if (options.repair && answer.feasibleSamples < answer.samples) {
    const ModelSearch search(*model);
    parallelFor(evaluations.size(), threads, [&](std::size_t k, int /*worker*/) {
      auto values = evaluations[k].isFeasible() ? std::nullopt : search.repair(evaluations[k].values, 1);
      if (!values) return;
      Evaluation repaired = evaluatePoint(source, std::move(*values));
      tallies[k].repaired = repaired.isFeasible();
      if (repaired.isFeasible()) evaluations[k] = std::move(repaired);
    });
  }

  std::vector<std::size_t> order;
  for (std::size_t k = 0; k < evaluations.size(); ++k) {
    order.push_back(k);
    answer.repairedSamples += tallies[k].repaired ? tallies[k].count : 0;
  }
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    if (evaluations[a].isBetterThan(evaluations[b], source.sense)) return true;
    return !evaluations[b].isBetterThan(evaluations[a], source.sense) &&
           evaluations[a].values > evaluations[b].values;
  });
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const std::size_t k = order[rank];
    // Repair can bring several samples to one solution.
    if (rank == 0 || evaluations[k].values != evaluations[order[rank - 1]].values) {
      if (answer.solutions.size() == std::max<std::size_t>(options.top, 1)) break;
      answer.solutions.emplace_back(publicSolution(source, evaluations[k])).count = 0;
    }
    answer.solutions.back().count += tallies[k].count;
    answer.solutions.back().repaired = answer.solutions.back().repaired || tallies[k].repaired;
  }
  answer.outcome =
      claimOf(model, Evidence::Samples, !evaluations.empty() && evaluations[order[0]].isFeasible()).outcome;
  answer.inputs = compilation.inputs;
  if (model.run().count > 1)
    answer.method = fmt::format("run {} of {}", model.run().index, model.run().count);
  if (isComponent) markAsPartial(answer, model);
  return answer;
}

} // namespace quboc
