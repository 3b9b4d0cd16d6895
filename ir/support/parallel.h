#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

namespace quboc {

/// The number of threads that `--threads` stands for.
int threadCount(int requested);

/// One, where there are too few terms or other such steps to pay for starting a second.
inline int threadsForWork(std::size_t steps, int threads) { return steps < 20'000 ? 1 : threads; }

/// Runs `task(index, worker)` for each index below `count`, started in ascending order, with worker <
/// `threads`. When tasks throw, the one with the least index wins, so that errors do not depend on timing.
void parallelFor(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> task);

/// Runs two jobs that share nothing that either changes, side by side if there are threads for it.
void parallelPair(int threads, llvm::function_ref<void()> first, llvm::function_ref<void()> second);

/// Covers 0..count - 1 with ranges that are long enough to be worth a thread.
void parallelRanges(std::size_t count, int threads, llvm::function_ref<void(std::size_t, std::size_t)> task);
/// The same, with the worker as a third argument.
void parallelRanges(std::size_t count, int threads,
                    llvm::function_ref<void(std::size_t, std::size_t, int)> task);

/// As `parallelFor`, with `finish` called for one index at a time, in order, by the worker that prepared it.
/// That worker then calls `after`, which must not throw, while the next index is being finished.
void parallelInOrder(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> prepare,
                     llvm::function_ref<void(std::size_t, int)> finish,
                     llvm::function_ref<void(std::size_t, int)> after = nullptr);

/// Cuts the items into parts, and returns `scan` of each. A part is long enough to pay for a table of
/// `tableSize` entries, and the cuts do not depend on the threads.
template <typename Item, typename Scan>
auto scanInParts(std::span<Item> items, std::size_t tableSize, int threads, Scan scan) {
  const std::size_t parts =
      std::bit_floor(std::clamp<std::size_t>(items.size() / (16 * tableSize + 50'000), 1, 8));
  std::vector<decltype(scan(items))> results(parts);
  parallelFor(parts, threads, [&](std::size_t part, int /*worker*/) {
    const std::size_t begin = items.size() * part / parts, end = items.size() * (part + 1) / parts;
    results[part] = scan(items.subspan(begin, end - begin));
  });
  return results;
}

} // namespace quboc
