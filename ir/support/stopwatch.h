#pragma once

namespace quboc {

class Stopwatch {
public:
  [[nodiscard]] double seconds() const { return now() - start_; }

private:
  static double now();
  double start_ = now();
};

} // namespace quboc
