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

/// The stand-in for a user's sampler: single flips, on the geometric schedule that dwave-samplers takes by
/// default, from the greatest field down to the least coefficient of the Ising form.
class SimulatedSampler {
public:
  SimulatedSampler(const QuadraticForm& qubo, std::size_t sweeps);

  /// Adds the flips that it tried and the couplings that it visited to `work`.
  Bits read(Random& random, std::size_t& work) const;

private:
  const QuadraticForm& qubo_;
  std::size_t sweeps_;
  double start_ = 0, cooling_ = 1;
};

/// A draw of -log(uniform), from a table. A move is accepted when it costs less than this times the
/// temperature.
double exponentialDraw(Random& random);

} // namespace quboc
