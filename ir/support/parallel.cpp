#include "ir/support/parallel.h"

#include "ir/support/interrupt.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace quboc {

namespace {

void awaitTurn(const std::atomic<std::size_t>& turn, std::size_t index) {
  // The turn usually comes sooner than a sleeping thread could be woken.
  constexpr int mostTries = 2000;
  for (int tries = 0; tries < mostTries && turn != index; ++tries) std::this_thread::yield();
  for (std::size_t current = turn; current != index; current = turn) turn.wait(current);
}

/// Every index that is handed out reaches `task`, so a task may wait for an earlier one.
void shareOut(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> task) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::exception_ptr failure;
  std::size_t failedIndex = count;
  const Interrupt* const interrupt = Interrupt::ofThisThread();
  const auto work = [&](int worker) {
    Interrupt::ofThisThread() = interrupt;
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        task(index, worker);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (index < failedIndex) {
          failedIndex = index;
          failure = std::current_exception();
        }
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (int worker = 1; worker < threads && static_cast<std::size_t>(worker) < count; ++worker)
      helpers.emplace_back(work, worker);
    work(0);
  }
  if (failure) std::rethrow_exception(failure);
}

} // namespace

int threadCount(int requested) {
  static const int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  return requested > 0 ? requested : cores;
}

void parallelFor(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> task) {
  shareOut(count, threads, [&](std::size_t index, int worker) {
    Interrupt::check();
    task(index, worker);
  });
}

void parallelPair(int threads, llvm::function_ref<void()> first, llvm::function_ref<void()> second) {
  parallelFor(2, threads, [&](std::size_t job, int /*worker*/) { job == 0 ? first() : second(); });
}

void parallelRanges(std::size_t count, int threads,
                    llvm::function_ref<void(std::size_t, std::size_t, int)> task) {
  constexpr std::size_t length = 1 << 15;
  parallelFor((count + length - 1) / length, threads, [&](std::size_t index, int worker) {
    task(index * length, std::min(count, (index + 1) * length), worker);
  });
}

void parallelRanges(std::size_t count, int threads, llvm::function_ref<void(std::size_t, std::size_t)> task) {
  parallelRanges(count, threads,
                 [&](std::size_t begin, std::size_t end, int /*worker*/) { task(begin, end); });
}

void parallelInOrder(std::size_t count, int threads, llvm::function_ref<void(std::size_t, int)> prepare,
                     llvm::function_ref<void(std::size_t, int)> finish,
                     llvm::function_ref<void(std::size_t, int)> after) {
  std::atomic<std::size_t> turn = 0;
  std::atomic<bool> failed = false;
  shareOut(count, threads, [&](std::size_t index, int worker) {
    std::exception_ptr failure;
    const auto attempt = [&](llvm::function_ref<void(std::size_t, int)> step) {
      try {
        if (failure || failed) return false;
        Interrupt::check();
        step(index, worker);
      } catch (...) {
        failure = std::current_exception();
      }
      return !failure;
    };
    attempt(prepare);
    awaitTurn(turn, index);
    const bool finished = attempt(finish);
    if (failure) failed = true;
    ++turn;
    turn.notify_all();
    if (finished && after) after(index, worker);
    if (failure) std::rethrow_exception(failure);
  });
}

} // namespace quboc
