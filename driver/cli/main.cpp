#include "driver/cli/request.h"

#include <csignal>
#include <cstdio>

int main(int count, char** arguments) {
  // A closed pipe or a file size limit then fails the write, which is reported and leaves the files as they
  // were.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    std::optional<quboc::cli::Request> request = quboc::cli::parseArguments(count, arguments);
    if (!request) return 0;
    if (request->command == quboc::cli::Command::Check)
      return static_cast<int>(quboc::cli::runCheck(*request));
    return static_cast<int>(quboc::cli::run(std::move(*request)));
  } catch (const quboc::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return static_cast<int>(error.status());
  } catch (const std::bad_alloc&) {
    std::fputs("quboc: error: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "quboc: error: %s\n", error.what());
  }
  return static_cast<int>(quboc::Status::BadInput);
}
