#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstddef>

namespace quboc {

/// The number of threads that `--threads` stands for.
int threadCount(int requested);

/// Runs `task(index, worker)` for each index below `count`, started in ascending order, with worker <
/// `threads`. When tasks throw, the one with the least index wins, so that errors do not depend on timing.
void parallelFor(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> task);

/// Covers 0..count - 1 with ranges that are long enough to be worth a thread.
void parallelRanges(std::size_t count, int threads, llvm::function_ref<void(std::size_t, std::size_t)> task);

/// As `parallelFor`, with `finish` called for one index at a time, in order, by the worker that prepared it.
void parallelInOrder(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> prepare,
                     llvm::function_ref<void(std::size_t, int)> finish);

} // namespace quboc
