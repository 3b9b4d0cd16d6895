#include "ir/support/stopwatch.h"

#include <chrono>

namespace quboc {

double Stopwatch::now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

} // namespace quboc
