#pragma once

#include "ir/certificate.h"
#include "ir/pair_access.h"
#include "ir/problem.h"

/// The parts of the checker. Each faults where it rejects.
namespace quboc {

/// A problem with its proof.
struct Claims {
  const Problem& problem;
  const Proof& proof;
  int threads;
  std::span<const Row> rows = problem.constraints.rows;
  std::span<const PairRows> pairs = pairsOf(problem.constraints);

  [[nodiscard]] Terms terms(std::size_t row) const { return problem.constraints.terms(rows[row]); }

  /// The bounds that the proof is about: those before the row was cut.
  [[nodiscard]] Interval boundsOf(std::size_t row) const {
    Interval bounds{rows[row].lower, rows[row].upper};
    if (!proof.gap || proof.gap->cuts[row].isZero()) return bounds;
    if (proof.gap->multipliers[row].sign() > 0)
      bounds.low -= proof.gap->cuts[row];
    else
      bounds.high += proof.gap->cuts[row];
    return bounds;
  }

  /// Whether it is a plain sum of bits, or its negative, that must be between `least` and 1.
  [[nodiscard]] bool isCount(std::size_t row, int least) const {
    const auto [low, high] = boundsOf(row);
    const int sign = high.sign() > 0 ? 1 : -1;
    return (sign > 0 ? low == least && high == 1 : low == -1 && high == -least) &&
           rows[row].form != Form::Direct && std::ranges::all_of(terms(row), [&](const Term& term) {
             return term.monomial.isLinear() && term.coefficient == sign;
           });
  }

  [[nodiscard]] bool isOneHot(std::size_t row) const { return isCount(row, 1); }

  void require(bool holds, std::size_t row, const char* flaw) const {
    if (!holds) [[unlikely]]
      reject(row, flaw);
  }
  [[noreturn]] void reject(std::size_t row, const char* flaw) const;
  void requireOfPairs(bool holds, std::size_t family, const char* flaw) const;
};

/// Also makes sure that all rows are of integers, on which every rule rests.
void checkRepairs(const Claims& claims);
void checkGrids(const Claims& claims);
/// Returns the reduced costs: the slopes of the linear function whose least value is at least `lower`.
std::vector<Number> checkGap(const Claims& claims, const Gap& gap, Keep keep);

} // namespace quboc
