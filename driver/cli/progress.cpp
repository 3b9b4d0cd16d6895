#include "driver/cli/progress.h"

#include "ir/support/stopwatch.h"

#include <unistd.h>

#include <cstdio>

namespace quboc::cli {

Progress::Progress(bool wanted) {
  if (wanted && isatty(STDERR_FILENO) != 0) painter_ = std::thread([this] { keepPainting(); });
}

Progress::~Progress() {
  if (!painter_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  finished_.notify_one();
  painter_.join();
}

void Progress::show(std::string_view line) {
  const std::lock_guard lock(mutex_);
  line_ = line;
}

void Progress::keepPainting() {
  using namespace std::chrono_literals;
  const Stopwatch stopwatch;
  std::unique_lock lock(mutex_);
  if (finished_.wait_for(lock, 1s, [&] { return done_; })) return;
  do {
    std::fprintf(stderr, "\r\x1b[K[%.1f s] %s", stopwatch.seconds(), line_.c_str());
  } while (!finished_.wait_for(lock, 100ms, [&] { return done_; }));
  std::fputs("\r\x1b[K", stderr);
}

} // namespace quboc::cli
