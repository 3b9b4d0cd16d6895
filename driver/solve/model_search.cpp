#include "driver/solve/model_search.h"

#include "ir/analysis/derivations.h"
#include "passes/recompile.h"
#include "passes/search/solution.h"

namespace quboc {
namespace {

/// A few milliseconds of moves between values, for each sample that `--repair` takes.
constexpr std::size_t valueRepairWork = 500'000;

Lowered overBits(const Lowered& compiled) {
  Lowered model = compiled.fromSource();
  model.keep = Keep::Feasible;
  model.problem.constraints.listRows();
  for (Variable& variable : model.problem.variables) variable.encoding = Encoding::Default;
  return std::move(Recompilation(std::move(model), {.presolve = false, .maxTerms = 2'000'000'000})
                       .runTo(Stage::Scale)
                       .lowered());
}

} // namespace

ModelSearch::ModelSearch(const Lowered& compiled) : bits_(overBits(compiled)), index_(bits_.problem) {
  if (std::ranges::all_of(compiled.source->variables,
                          [](const Variable& each) { return each.domain <= Domain::Spin; }))
    return;
  source_ = *compiled.source;
  source_.constraints.listRows();
  redefineTables(source_);
  valueIndex_.emplace(source_);
}

std::optional<std::vector<Number>> ModelSearch::repair(std::span<const Number> values, std::uint64_t seed,
                                                       std::size_t budget, StopCheck stop) const {
  if (!valueIndex_) return byFlips(values, seed, budget, stop);
  std::optional<std::vector<Number>> moved = byValues(values, seed, budget, stop);
  if (moved && (budget == 0 || source_.objective.isConstant())) return moved;
  std::optional<std::vector<Number>> flipped = byFlips(values, seed, budget, stop);
  return flipped && (!moved || evaluatePoint(source_, *flipped)
                                   .isBetterThan(evaluatePoint(source_, *moved), source_.sense))
             ? flipped
             : moved;
}

std::optional<std::vector<Number>> ModelSearch::byValues(std::span<const Number> values, std::uint64_t seed,
                                                         std::size_t budget, StopCheck stop) const {
  ValueSearch search(*valueIndex_, values, seed);
  if (!search.repair(valueRepairWork + 200 * valueIndex_->termCount + budget, stop)) return {};
  if (budget > 0 && !source_.objective.isConstant()) search.anneal(budget, stop);
  // The search works in doubles.
  Evaluation evaluation = evaluatePoint(source_, search.values());
  return evaluation.isFeasible() ? std::optional(std::move(evaluation.values)) : std::nullopt;
}

std::optional<std::vector<Number>> ModelSearch::byFlips(std::span<const Number> values, std::uint64_t seed,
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
  return bits_.decode(search.bits());
}

} // namespace quboc
