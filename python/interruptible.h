#pragma once

#include "ir/support/interrupt.h"

#include <nanobind/nanobind.h>

#include <future>
#include <list>
#include <thread>

namespace quboc {

/// Keeps a Python object until some abandoned work, which reads its memory, has ended. It needs the GIL.
class AbandonedWork {
public:
  static void add(std::weak_ptr<const void> work, nanobind::handle needed) {
    // They may still be held when the interpreter ends.
    nanobind::set_leak_warnings(false);
    entries().emplace_back(std::move(work), nanobind::borrow(needed));
  }
  static void releaseEnded() {
    entries().remove_if([](const Entry& entry) { return entry.first.expired(); });
  }

private:
  using Entry = std::pair<std::weak_ptr<const void>, nanobind::object>;

  static std::list<Entry>& entries() {
    static auto* const neverDestroyed = new std::list<Entry>;
    return *neverDestroyed;
  }
};

/// Runs `work` on a thread of its own, and waits without the GIL. On Ctrl-C the work stops at its next
/// checkpoint, and Python gets its exception even if that is slow to come, as when a pipe is read. So `work`
/// must own all that it uses, apart from the memory of `needed`.
template <typename Work> auto interruptibly(Work work, nanobind::handle needed = {}) {
  using namespace std::chrono_literals;
  AbandonedWork::releaseEnded();
  std::packaged_task<decltype(work())()> task([work = std::move(work)]() mutable {
    // What it holds of Python's must go before the caller does, and perhaps the interpreter.
    Work own = std::move(work);
    return own();
  });
  auto result = task.get_future();
  const auto interrupt = std::make_shared<Interrupt>();
  std::thread([task = std::move(task), interrupt]() mutable {
    Interrupt::ofThisThread() = interrupt.get();
    task();
  }).detach();
  const auto endsWithin = [&](std::chrono::milliseconds time) {
    const nanobind::gil_scoped_release unlocked;
    return result.wait_for(time) == std::future_status::ready;
  };
  while (!endsWithin(50ms)) {
    if (PyErr_CheckSignals() == 0) continue;
    interrupt->raise();
    if (!endsWithin(400ms)) AbandonedWork::add(interrupt, needed);
    throw nanobind::python_error();
  }
  return result.get();
}

} // namespace quboc
