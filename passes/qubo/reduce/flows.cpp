#include "passes/qubo/reduce/flows.h"

#include "ir/support/interrupt.h"
#include "passes/qubo/reduce/roof_dual.h"
#include "passes/search/anneal.h"

namespace quboc {
namespace {

/// The arcs that probing visits without a find before it gives up.
constexpr std::size_t probingPatience = 250'000;
/// The arcs that it visits in all.
constexpr std::size_t probingWork = 5'000'000;

std::int64_t goodEnergy(const Polynomial& energy, std::size_t size) {
  const QuadraticForm qubo(Energy(energy), size);
  const Annealer annealer(qubo);
  Random random(1);
  std::int64_t least = 0;
  for (int read = 0; read < 4; ++read) {
    const Bits state = annealer.read(std::min<std::size_t>(4 * size, 100), random);
    least = std::min(least, evaluate(energy, std::vector<Number>(state.begin(), state.end())).small());
  }
  return least;
}

} // namespace

bool applyRoofDuality(QuboGraph& graph, bool strict, RuleCounts& counts) {
  std::vector<Var> alive;
  const Polynomial energy = graph.snapshot(alive);
  if (alive.empty()) return false;
  const RoofDual dual(energy, alive.size());
  std::vector<Literal> literals = dual.finding().forced;
  if (!strict)
    for (const Literal literal : dual.weaklyForced()) literals.push_back(literal);
  for (const Literal literal : literals) graph.fix(alive[literal.var], !literal.negated);
  if (!literals.empty()) counts["roof duality"] += literals.size();
  return !literals.empty();
}

bool Prober::probe(QuboGraph& graph, RuleCounts& counts) {
  if (work_ >= probingWork) return false;
  std::vector<Var> alive;
  const Polynomial energy = graph.snapshot(alive);
  // With room for only a few probes, none would be worth its cost.
  if (alive.empty() || 64 * (energy.terms.size() + alive.size()) > probingPatience) return false;
  const RoofDual dual(energy, alive.size());
  const std::int64_t known = goodEnergy(energy, alive.size());
  work_ += 8 * dual.arcs();

  const std::size_t before = graph.aliases().eliminated(),
                    end = std::min(work_ + probingPatience, probingWork);
  const std::size_t first = std::lower_bound(alive.begin(), alive.end(), next_) - alive.begin();
  std::vector<std::optional<bool>> whenOn(alive.size());
  for (std::size_t step = 0; step < alive.size() && work_ < end && graph.aliases().eliminated() == before;
       ++step) {
    Interrupt::check();
    const auto var = static_cast<Var>((first + step) % alive.size());
    next_ = alive[var] + 1;
    work_ += 2 * dual.arcs();
    const RoofDual::Finding on = dual.assuming({var, false}), off = dual.assuming({var, true});
    if (on.lowerBound > known || off.lowerBound > known) {
      for (const Literal literal : (on.lowerBound > known ? off : on).forced)
        graph.fix(alive[literal.var], !literal.negated);
      continue;
    }
    std::fill(whenOn.begin(), whenOn.end(), std::nullopt);
    for (const Literal literal : on.forced) whenOn[literal.var] = literal.negated;
    for (const auto [other, negated] : off.forced) {
      if (whenOn[other] == negated)
        graph.fix(alive[other], !negated);
      else if (whenOn[other])
        graph.equate(alive[other], alive[var], !negated);
    }
  }
  if (graph.aliases().eliminated() == before) return false;
  counts["probing"] += graph.aliases().eliminated() - before;
  return true;
}

} // namespace quboc
