#pragma once

#include "ir/certificate.h"
#include "ir/problem.h"

/// The checker on which `exact` rests. It shares the IR and `Number` with the passes, and nothing else.
/// Each function returns why it rejects, or an empty string.
namespace quboc {

/// Whether weights above the certificates' bounds make the ground states the problem's optima. The problem is
/// as `weigh` leaves it.
std::string checkCertificates(const Problem& problem, const Proof& proof, Keep keep, int threads = 1);

/// Whether the gap's bound shows that these literals hold at the optima that must be kept.
std::string checkFixings(const Problem& problem, const Gap& gap, std::span<const Literal> fixed, Keep keep);

/// Whether each row's weight is above its certificate's bound.
std::string checkWeights(const Problem& problem, const Proof& proof);

/// For the rows from `first` on, which rule out the invalid codes of a slack.
std::string checkSlackCodes(const Problem& problem, std::size_t first);

} // namespace quboc
