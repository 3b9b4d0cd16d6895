#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace quboc::cli {

/// One line on a terminal that tells what is going on, from the first second on. It is wiped at the end.
class Progress {
public:
  /// Does nothing unless it is `wanted` and standard error is a terminal.
  explicit Progress(bool wanted);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(std::string_view line);

private:
  void keepPainting();

  std::mutex mutex_;
  std::condition_variable finished_;
  bool done_ = false;
  std::string line_;
  std::thread painter_;
};

} // namespace quboc::cli
