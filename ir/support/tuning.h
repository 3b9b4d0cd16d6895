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
/// Where a block gives each of its variables fewer couplings, rows are too slow to make more than once.
inline constexpr std::size_t streamedRunLength = 8;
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

// Bounds and lowering

/// The terms that propagation visits before it stops, besides so many for each term of the model. Only a slow
/// creep, as from x < y and y < x, gets there.
inline constexpr std::size_t propagationWork = 200'000, propagationRounds = 50;
/// A requirement that is no row is narrowed again at most so often.
inline constexpr int imposedRounds = 8;
/// Propagation leaves out the further pairs, which seldom bear on an integer.
inline constexpr std::size_t propagatedPairs = 100'000;
/// It tries every point of a row on two variables with so few points, and so many points in all.
inline constexpr double propagatedRowPoints = 5000;
inline constexpr std::size_t propagatedPoints = 2'000'000;
/// The branchings within which a value must be shown to be ruled out.
inline constexpr std::size_t refutationNodes = 2000;
/// A feasible value of an objective with more terms says too little of any one of them to remove a value.
inline constexpr std::size_t cutoffTerms = 16;
/// The search for that value visits so many terms for each variable, and so many at most.
inline constexpr std::size_t cutoffWorkPerVariable = 20'000, cutoffWork = 2'000'000;
/// An integer that is compared gets a bit for each value if it has at most so many.
inline constexpr std::int64_t comparedValueBits = 64;
/// The same under `all_different` or in a look-up, where any other form is far worse.
inline constexpr std::int64_t mostValueBits = 1024;
/// Any function of so few bits takes one auxiliary at most.
inline constexpr int smallTableBits = 4;
/// Up to this, a row on one integer is smaller as its table than with a slack for each side.
inline constexpr int rowTableBits = 8;
/// A product of more complemented bits or spins is not multiplied out, which would give 2^n terms.
inline constexpr std::size_t expandedFactors = 4;
/// A table is worth a note when its line takes so many auxiliaries.
inline constexpr std::size_t notedAuxiliaries = 16;

// Presolve

/// An integer in more rows than this stays, since its definition would make each of them dense.
inline constexpr std::size_t definedUses = 4;
/// A larger model is seldom helped. With few rows its bound is tight, so it may have the second number.
inline constexpr std::size_t presolveTerms = 50'000, presolveFewRows = 32, presolveFewRowsTerms = 5'000'000;
/// Each round needs the one before it to have removed a variable or bettered the point.
inline constexpr int presolveRounds = 24;
/// Probing makes holes in a square grid only if it removes more than one bit in so many.
inline constexpr std::size_t bitsForEachHole = 8;
/// On so few bits, the short search has seen about every point.
inline constexpr std::size_t shortSearchBits = 12;
/// A better point is only worth a longer search if a gap so many times narrower would fix something.
inline constexpr int promisingGapFactor = 4;
/// The terms that probing visits without a find before it gives up, and those that it visits in all.
inline constexpr std::size_t rowProbingPatience = 100'000, rowProbingWork = 2'000'000;
/// The terms that the search for dominated columns compares.
inline constexpr std::size_t dominanceWork = 300'000;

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
/// The terms that the search for a feasible point visits on a model of middle size: about half a millisecond.
inline constexpr std::size_t gapSearchWork = 60'000;
/// So many times that, where a better point is likely to pay.
inline constexpr std::size_t keenSearchEffort = 16;
/// Past this, bounding the objective over a grid with side rows would take seconds.
inline constexpr std::size_t sideRowTerms = 20'000'000;
/// A row is raised only if it is so many times softer, which leaves rows of one kind as they are.
inline constexpr double balancedRatio = 1.5;
/// A row with slack is raised by this much more, since mending it takes its slack bits a few flips too.
inline constexpr double slackRowMargin = 2;
/// Raising a row can leave one of its other neighbours too soft in turn.
inline constexpr int balanceRounds = 2;
/// Balancing raises no coefficient past this, which leaves room below 2^53 for several to add up.
inline constexpr double balancedCoefficient = 1e14;
/// The steps into which the least estimated or tuned weight is divided, so that rounding hardly moves it.
inline constexpr double estimatedWeightSteps = 8;
/// Reads for each candidate of `--penalty tuned`: enough to tell feasible shares apart.
inline constexpr std::size_t tuningReads = 48;
/// The couplings that the sweeps of one such read may visit.
inline constexpr std::size_t tuningWork = 15'000'000;
/// Among candidates that are feasible so often, the objective decides.
inline constexpr double tuningFeasibleShare = 0.75;

// Quadratization and reduction

/// The work without a smaller cover after which the search for auxiliaries gives up, for each term.
inline constexpr std::size_t coverPatiencePerTerm = 4000;
/// The same in all, which keeps a large model to about a tenth of a second.
inline constexpr std::size_t coverPatience = 6'000'000;
/// Past this, the greedy plan for a group is worth a thread of its own.
inline constexpr std::size_t sharedPlanningTerms = 1000;
/// Penalty QUBOs seldom reduce, so a larger one gets a maximum flow only if the rules have found something.
inline constexpr std::size_t largePenaltyQubo = 20'000;
/// The terms that all the maximum flows of roof duality may take together, which is about a second.
inline constexpr std::size_t flowBudget = 600'000;
/// The arcs that probing visits without a find before it gives up.
inline constexpr std::size_t probingPatience = 250'000;
/// The arcs that it visits in all.
inline constexpr std::size_t probingWork = 5'000'000;

/// `explain` shows so many families of constraints.
inline constexpr std::size_t explainedFamilies = 200;

// Reading LP and MPS files

/// Removing a continuous column may add so many terms, and all removals may write so many.
inline constexpr std::size_t eliminationFill = 200, eliminationWork = 5'000'000;
/// A bound from the objective can give the next integer one.
inline constexpr int boundClosingRounds = 8;

// Solving, decoding and verifying

/// About two seconds of judging points.
inline constexpr double enumerationWork = 3e8;
/// A few milliseconds of moves between values, for each sample that `--repair` takes.
inline constexpr std::size_t valueRepairWork = 500'000;
/// Enough for `solve` to reach its longest anneals.
inline constexpr std::size_t usualReads = 24;
/// `explain` makes so many plain reads, of at most so many sweeps and so many visits to couplings each.
inline constexpr std::size_t forecastReads = 50, forecastSweeps = 1000, forecastWork = 30'000'000;
/// It measures their gap against the best of so many searches of the model, of so much work each.
inline constexpr std::size_t forecastSearches = 4, forecastSearchWork = 2'000'000;
/// A small model needs less: so much for each pair of its variables.
inline constexpr std::size_t forecastSearchWorkPerPair = 200;
/// It names an option to try below that share of feasible samples, or above that mean gap.
inline constexpr double poorFeasibleShare = 0.5, poorGap = 0.1;
/// `encode` tries every setting of so many auxiliaries that are coupled to each other, and otherwise anneals.
inline constexpr std::size_t encodedHelperBits = 14, encodingReads = 64;
/// `verify` holds the energy of every state, so more would take too much memory.
inline constexpr std::size_t verifiedBits = 22;
/// A few seconds of judging points.
inline constexpr double verifyJudgingWork = 1e9;
/// A weight that is too small shows in nearly every read.
inline constexpr std::size_t verifyReads = 16;
/// A probability counts as its share of so many samples.
inline constexpr std::size_t samplesOfCertainty = 1'000'000;
/// How many terms `decode` evaluates in each order of the bits, to compare them.
inline constexpr std::size_t bitOrderTerms = 20'000'000;
/// It compares at least so many samples, whatever that costs.
inline constexpr std::size_t bitOrderSamples = 16;
/// A clear difference, in standard deviations of what samples without a preferred order would show.
inline constexpr double bitOrderDeviations = 3;
/// With fewer variables, a mirrored sample is too often feasible by chance.
inline constexpr std::size_t bitOrderVariables = 12;

// Circuits. The angles and strengths are fitted on the seeds 100 to 111 of tests/bench/qaoa_models.py.

/// An inequality is kept only if so much of its start state lies within one of its bound.
inline constexpr double leastShareAtBound = 0.05;
/// Up to so many bits of a count, the mixer exchanges every pair.
inline constexpr std::size_t completeMixerBits = 16;
/// A ramp under the X mixer ends at these multiples of the best angles for one layer.
inline constexpr double rampGammaFactor = 3.6, rampBetaFactor = 2.6;
/// Past these, for gamma times the typical field and for beta, its steps are too coarse for an anneal.
inline constexpr double greatestRampField = 1.55, greatestRampBeta = 0.75;
/// Under any other mixer, the ramp's greatest beta, and its greatest gamma times the field of the moves.
inline constexpr double mixerBeta = 0.62, mixerGammaField = 1.4;
/// The strengths let one beta suit every group. An exchange has this over the partners of a bit plus one, up
/// to 1.
inline constexpr double fullStrengthDegree = 3.6, rowSwapStrength = 1.3, flipStrength = 1.5;
/// The start turns a free bit on with even odds, divided by this for each conflict with a later bit.
inline constexpr double greedyStartCrowding = 1.5;
/// The range of gamma times the typical field that is searched for one layer.
inline constexpr double leastGammaField = 0.002, greatestGammaField = 1.5;
/// Past so many products for each gamma, the mean energy is estimated from some of the terms.
inline constexpr double angleProbeWork = 2e6;
inline constexpr double angleProbeDraws = 8000;
/// The terms visited to measure the field of the moves, to about a percent.
inline constexpr std::size_t mixerFieldWork = 500'000;
/// A state of 22 qubits takes 64 MB, and tuning holds two.
inline constexpr std::size_t simulatedStates = std::size_t{1} << 22;
/// The simulator lists each move at each state of its group.
inline constexpr std::size_t simulatedMoves = 100'000'000;
inline constexpr std::size_t parallelStates = std::size_t{1} << 16;
/// What `explain` builds and simulates when no option is about the circuit.
inline constexpr std::size_t unaskedCircuitTerms = 20'000, unaskedStates = std::size_t{1} << 16;
/// Tuning simulates about so many amplitude updates, and as many again backwards, within these counts of
/// trials.
inline constexpr double angleTuningWork = 3e9, leastAngleTrials = 16, mostAngleTrials = 400;
/// The Gibbs objective's temperature, against the width of the lowest fifth of the ramp's samples, and the
/// weight of the mean energy, against its standard deviation.
inline constexpr double gibbsTemperature = 0.25, meanEnergyWeight = 1;
/// A few tenths of a second of routing attempts, each judged on so many layers.
inline constexpr std::size_t routingWork = 60'000'000, routingAttempts = 200, routedTrialLayers = 3;
inline constexpr std::size_t placementWorkPerQubit = 10'000, lineSearchWork = 1'000'000;
/// Over the square of the couplings, how many of them are weighed for each swap.
inline constexpr std::size_t routingWindowWork = 50'000'000;
/// Parity chains are tried first if they take fewer gates than this for each coupling.
inline constexpr std::size_t denseGatesPerCoupling = 40;
/// A swap for gates in a fixed order is priced by the distances of so many coming pairs, with falling
/// weights.
inline constexpr std::size_t lookaheadGates = 12;
inline constexpr double lookaheadWeight = 3, lookaheadDecay = 0.6;

} // namespace quboc::tuning
