#pragma once

#include <stdexcept>
#include <string>

namespace quboc {

/// The values are the exit statuses of the command line.
enum class Status { Done = 0, BadInput = 1, BadUsage = 2, Infeasible = 3, CheckFailed = 4 };

/// Every failure that a user can cause. `what()` is the whole diagnostic, ready to print.
class __attribute__((visibility("default"))) Error : public std::runtime_error {
public:
  Error(Status status, const std::string& diagnostic) : std::runtime_error(diagnostic), status_(status) {}
  [[nodiscard]] Status status() const { return status_; }

private:
  Status status_;
};

} // namespace quboc
