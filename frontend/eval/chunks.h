#pragma once

#include "frontend/eval/batch.h"
#include "frontend/eval/expander.h"
#include "ir/support/limits.h"
#include "ir/support/parallel.h"

namespace quboc {

/// The rounds that the loops should take, for batches to pay and for a limit on them to hold.
struct RoundBounds {
  double least, most;
};

/// Runs the loops in chunks of the first one. Each thread fills its own `Part` from batches, and `join` takes
/// them in order. False when the loops are too short for that, or when the plain path must do the work.
template <typename Part, typename Fill, typename Join>
bool runInChunks(const Expander& expander, std::span<const Clause> clauses, RoundBounds bounds, Fill fill,
                 Join join) try {
  // Every chunk evaluates the first set again, so that must be cheap.
  if (clauses.empty() || (clauses[0].value.op != Op::Range && fixedSetOf(clauses[0].value) == nullptr))
    return false;
  const double rounds = estimateRounds(expander.evaluator, clauses);
  if (rounds < bounds.least) return false;
  struct alignas(64) Worker {
    Batch batch;
    Part part = {};
  };
  const int threads = rounds < 100'000 ? 1 : expander.threads;
  std::deque<Worker> workers;
  for (int index = 0; index < threads; ++index)
    workers.push_back({Batch(expander.evaluator, clauses, bounds.most)});
  const std::size_t size = workers[0].batch.outerSize();
  const auto chunks =
      static_cast<std::size_t>(std::clamp(rounds / 16384, 1.0, std::max(static_cast<double>(size), 1.0)));
  parallelInOrder(
      chunks, threads,
      [&](std::size_t chunk, int index) {
        Worker& worker = workers[index];
        worker.batch.run(size * chunk / chunks, size * (chunk + 1) / chunks,
                         [&] { fill(worker.batch, worker.part); });
      },
      [&](std::size_t /*chunk*/, int index) { join(workers[index].part); });
  return true;
} catch (const Batch::Unsupported&) {
  return false;
} catch (const ModelError&) {
  return false;
}

/// Where filters hide whether loops pass a limit, counts what they would make, so that `check` can refuse it
/// before it takes any memory.
inline void countAhead(const Expander& expander, std::span<const Clause> clauses, std::size_t limit,
                       llvm::function_ref<std::size_t(Batch&)> countOf,
                       llvm::function_ref<void(std::size_t)> check) {
  if (std::ranges::none_of(clauses, [](const Clause& clause) { return clause.names.empty(); })) return;
  std::size_t total = 0;
  runInChunks<std::size_t>(
      expander, clauses, {static_cast<double>(limit), limits::loopSteps},
      [&](Batch& batch, std::size_t& count) { count += countOf(batch); },
      [&](std::size_t& count) { check(total += std::exchange(count, 0)); });
}

} // namespace quboc
