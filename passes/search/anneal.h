#pragma once

#include "ir/support/random.h"
#include "passes/search/quadratic_form.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

using StopCheck = llvm::function_ref<bool()>;

/// Simulated annealing by single flips, on a geometric schedule that follows from the coefficients.
class Annealer {
public:
  explicit Annealer(const QuadraticForm& qubo);

  /// One read, from a random state to a local minimum. It ends early, but in a local minimum, once `stop` is
  /// true.
  Bits read(std::size_t sweeps, Random& random, StopCheck stop = nullptr) const;

private:
  const QuadraticForm& qubo_;
  double hot_ = 1, cold_ = 1;
};

/// A draw of -log(uniform), from a table. A move is accepted when it costs less than this times the
/// temperature.
double exponentialDraw(Random& random);

} // namespace quboc
