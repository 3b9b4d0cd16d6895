#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>

namespace quboc {

/// A user's mistake, found by code that does not know where in the input it was made.
/// The caller that knows the place turns it into an `Error`.
class Fault : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

template <typename... Args> [[noreturn]] void fault(fmt::format_string<Args...> format, Args&&... args) {
  throw Fault(fmt::format(format, std::forward<Args>(args)...));
}

} // namespace quboc
