#include "solve/model_search.h"

#include "passes/manager/pass_manager.h"

namespace quboc {
namespace {

Model overBits(const Model& compiled) {
  Model model{.file = compiled.file, .problem = *compiled.source};
  model.unpackPairs();
  for (Variable& variable : model.problem.variables) variable.encoding = Encoding::Default;
  return std::move(
      lowerQuietly(std::move(model), {.maxTerms = 2'000'000'000, .decodable = false}, Stage::Scale)[0]);
}

} // namespace

ModelSearch::ModelSearch(const Model& compiled) : bits_(overBits(compiled)), index_(bits_.problem) {}

std::optional<std::vector<Number>> ModelSearch::repair(std::span<const Number> values, std::uint64_t seed,
                                                       std::size_t budget, StopCheck stop) const {
  LocalSearch search(index_, encodeValues(bits_, values), seed);
  // Enough to scan a long row once for each of its variables, within reason.
  const std::size_t size = index_.occurrences.itemCount();
  const std::size_t repairBudget =
      200'000 + 200 * size +
      std::min<std::size_t>(2 * size * index_.occurrences.size(), budget > 0 ? budget : 200'000'000);
  if (!search.repair(repairBudget + budget, stop)) return {};
  if (budget > 0 && !bits_.problem.objective.isConstant()) {
    search.descend();
    // Alternately from scratch and from near the sample.
    search.anneal(budget, seed % 2 == 0 ? 0.3 : 0.08, stop);
  }
  return decodeState(bits_, search.bits());
}

} // namespace quboc
