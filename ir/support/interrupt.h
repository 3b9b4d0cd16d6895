#pragma once

#include <atomic>
#include <exception>

namespace quboc {

/// Thrown at a checkpoint. It is neither an `Error` nor a `Fault`, so no fallback swallows it.
struct Interrupted : std::exception {};

/// Lets one thread stop the work of another, and of the threads that `parallelFor` starts for it.
class Interrupt {
public:
  Interrupt() = default;
  Interrupt(const Interrupt&) = delete;
  Interrupt& operator=(const Interrupt&) = delete;
  ~Interrupt() { pending -= int{isRaised_}; }

  void raise() { pending += int{!isRaised_.exchange(true)}; }

  /// The one that the calling thread obeys, or null.
  static const Interrupt*& ofThisThread() {
    thread_local const Interrupt* obeyed = nullptr;
    return obeyed;
  }

  /// Throws if this thread's work is to stop. It is cheap enough for inner loops.
  static void check() {
    if (pending.load(std::memory_order_relaxed) != 0) [[unlikely]]
      throwIfRaised();
  }

private:
  [[gnu::noinline]] static void throwIfRaised() {
    const Interrupt* own = ofThisThread();
    if (own != nullptr && own->isRaised_ && std::uncaught_exceptions() == 0) throw Interrupted();
  }

  /// How many are raised in the process.
  static inline std::atomic<int> pending = 0;
  std::atomic<bool> isRaised_ = false;
};

} // namespace quboc
