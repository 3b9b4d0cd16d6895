#pragma once

#include <cstddef>

/// The thresholds and budgets that decide what the passes and searches try. None can make a result wrong.
/// Work is counted in steps and never in seconds, so that the output is the same on every machine. limits.h
/// has the sizes at which input is refused.
namespace quboc::tuning {

// The driver and its messages

/// Below this, the source is kept even where nothing will be decoded, to judge a model that the passes solve.
inline constexpr std::size_t smallSourceTerms = 50'000;
/// Below this, a model is cheap enough to compile again and again, to test advice or to guess its options.
inline constexpr std::size_t trialCompileTerms = 50'000;
/// More would bury the other warnings.
inline constexpr std::size_t warningsOfOneKind = 10;
/// An annealer sets its coefficients to about one percent of their range.
inline constexpr double analogBits = 7;
/// Past this, a maximum flow would keep `explain` waiting, so its bound is taken term by term.
inline constexpr std::size_t explainFlowTerms = 300'000;

// The energy

/// Fewer couplings take too little memory to be worth making more than once.
inline constexpr std::size_t leastStreamedCouplings = 100'000;
/// Streaming saves little unless the blocks have so many times more couplings than the energy holds numbers.
inline constexpr std::size_t streamedOverStored = 8;
/// Where blocks give each entry of the matrix more terms than this, adding them up again would be slow.
inline constexpr std::size_t mostStreamedOverlap = 3;

// Rounding

/// The digits that a rounded objective keeps in all, which leaves room below 2^53 for the penalties.
inline constexpr int objectiveDigits = 12;
/// The digits that a row with irrational coefficients keeps, so that its square fits a double.
inline constexpr int irrationalRowDigits = 6;
/// A rounded inequality keeps the fewest digits that lose at most this share of its allowed range.
inline constexpr double rowRoundingLoss = 1e-3;
/// Fewer would save only a few slack bits.
inline constexpr int fewestRowDigits = 3;
/// More would leave no room below 2^53 for the weight.
inline constexpr int mostRowDigits = 6;
/// An objective that keeps so many digits is rounded before any row is.
inline constexpr int ampleObjectiveDigits = 6;
/// An objective is never rounded to fewer.
inline constexpr int fewestObjectiveDigits = 3;
/// One for each thing that can be rounded: the objective, the rows, and the objective again.
inline constexpr int roundingAttempts = 3;

// Constraints

/// `simplify` tries every point of a nonlinear row with so few variables.
inline constexpr std::size_t nonlinearTableBits = 10;
/// The same for a linear row, whose bounds already tell most.
inline constexpr std::size_t linearTableBits = 4;
/// Strengthening settles in a few rounds; this only ends a slow creep.
inline constexpr int simplifyRounds = 20;
/// `simplify` returns to a longer row only when no short one is waiting, or a chain would rewrite it at each
/// link.
inline constexpr std::size_t longRowTerms = 64;
/// Past this, `tabulate` counts an auxiliary for each higher term rather than searching for shared ones.
inline constexpr std::size_t estimatedTerms = 2000;
/// Past this, the gap seldom beats a local rule, so it is sought only for rows that have none.
inline constexpr std::size_t gapSearchTerms = 50'000;
/// Reads for each candidate of `--penalty tuned`: enough to tell feasible shares apart.
inline constexpr std::size_t tuningReads = 24;
/// Among candidates that are feasible so often, the objective decides.
inline constexpr double tuningFeasibleShare = 0.25;

// Quadratization and reduction

/// The work without a smaller cover after which the search for auxiliaries gives up, for each term.
inline constexpr std::size_t coverPatiencePerTerm = 4000;
/// The same in all, which keeps a large model to about a tenth of a second.
inline constexpr std::size_t coverPatience = 6'000'000;
/// Penalty QUBOs seldom reduce, so a larger one gets a maximum flow only if the rules have found something.
inline constexpr std::size_t largePenaltyQubo = 20'000;
/// The terms that all the maximum flows of roof duality may take together, which is about a second.
inline constexpr std::size_t flowBudget = 600'000;
/// The arcs that probing visits without a find before it gives up.
inline constexpr std::size_t probingPatience = 250'000;
/// The arcs that it visits in all.
inline constexpr std::size_t probingWork = 5'000'000;

// Solving, decoding and verifying

/// About two seconds of judging points.
inline constexpr double enumerationWork = 3e8;
/// Enough for `solve` to reach its longest anneals.
inline constexpr std::size_t usualReads = 24;
/// `verify` holds the energy of every state, so more would take too much memory.
inline constexpr std::size_t verifiedBits = 22;
/// A few seconds of judging points.
inline constexpr double verifyJudgingWork = 1e9;
/// A weight that is too small shows in nearly every read.
inline constexpr std::size_t verifyReads = 16;
/// How many terms `decode` evaluates in each order of the bits, to compare them.
inline constexpr std::size_t bitOrderTerms = 20'000'000;
/// It compares at least so many samples, whatever that costs.
inline constexpr std::size_t bitOrderSamples = 16;
/// A clear difference, in standard deviations of what samples without a preferred order would show.
inline constexpr double bitOrderDeviations = 3;
/// With fewer variables, a mirrored sample is too often feasible by chance.
inline constexpr std::size_t bitOrderVariables = 12;

} // namespace quboc::tuning
