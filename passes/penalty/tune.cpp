// Searches for weights that suit an annealer, far below the proved ones. Unless those win, the result is not
// exact.
//
//   g <= b      multiplier (g + slack - b) + weight (g + slack - b)^2
//
// The first term is zero wherever the row holds. It cancels the objective's pull against the row, so that a
// small weight can hold it. With one-hot rows it also tries a centred objective, and for a row with t bits
// on,
//
//   too many x t (t - 1) / 2 + too few x (1 - t)
//
// Every feasible point keeps its objective as its energy. Each candidate is compiled and annealed, and the
// best feasible samples decide.
//
// The penalty is an augmented Lagrangian: Hestenes, "Multiplier and gradient methods", 1969. Here the
// multipliers are searched once, and not updated.

#include "ir/support/parallel.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"
#include "passes/penalty/centring.h"
#include "passes/penalty/weights/gap.h"
#include "passes/penalty/weights/rules.h"
#include "passes/search/anneal.h"

#include <cmath>

namespace quboc {
namespace {

/// The most sweeps of a trial read.
constexpr std::size_t tuningSweeps = 1000;
/// Reads for each candidate of `--penalty tuned`: enough to tell feasible shares apart.
constexpr std::size_t tuningReads = 48;
/// The couplings that the sweeps of one such read may visit.
constexpr std::size_t tuningWork = 15'000'000;
/// Among candidates with at least this share of feasible samples, the objective decides.
constexpr double tuningFeasibleShare = 0.75;

struct Candidate {
  /// The weights, relative to each row's natural unit. Infinity stands for the proved ones.
  double strength;
  /// The share of the multipliers that is used.
  double pull;
  /// For the one-hot rows, relative to a typical field. Unless the first is zero, the objective is centred.
  double tooMany = 0, tooFew = 0;

  [[nodiscard]] bool isProved() const { return !std::isfinite(strength) && tooMany == 0; }
};

struct Score {
  double feasibleShare = 0, meanObjective = HUGE_VAL;

  /// Among candidates that are feasible often enough, the objective decides.
  [[nodiscard]] bool isBetterThan(const Score& other) const {
    if (feasibleShare >= tuningFeasibleShare && other.feasibleShare >= tuningFeasibleShare &&
        meanObjective != other.meanObjective)
      return meanObjective < other.meanObjective;
    return feasibleShare > other.feasibleShare;
  }
};

class Tuner {
public:
  Tuner(const ir::Qubo& model, PassContext& context)
      : problem_(model.problem), options_(context.options), threads_(context.threads),
        gap_(model.proof.gap ? model.proof.gap : findGap(problem_)),
        mayShorten_(model.keep != Keep::Feasible),
        typicalTerm_(rootMeanSquare(problem_.objective.expanded().terms)),
        isOneHot_(context.analyses.oneHotRows(model)) {
    if (std::ranges::find(isOneHot_, true) != isOneHot_.end()) centring_ = centre(problem_, isOneHot_);
  }

  /// A coarse grid, and then ever finer ones around the best candidate so far.
  Candidate search() {
    std::vector<Candidate> candidates{best_};
    const bool mayCentre = centring_.typicalField > 0;
    const bool hasMultipliers =
        gap_ && std::ranges::any_of(gap_->multipliers, [](const Number& value) { return !value.isZero(); });
    if (!mayCentre || std::ranges::find(isOneHot_, false) != isOneHot_.end()) {
      for (int exponent = 4; exponent >= -4; --exponent) {
        if (exponent >= -2) candidates.push_back({std::ldexp(1, exponent), 0});
        if (hasMultipliers)
          for (const double pull : {1.0, 1.15}) candidates.push_back({std::ldexp(1, exponent), pull});
      }
    }
    tryAll(candidates);
    for (double step = 0.5; step > 0.1 && std::isfinite(best_.strength); step /= 2) {
      candidates.clear();
      for (const int stronger : {-1, 0, 1})
        for (const int harder : {-1, 0, 1})
          if (harder == 0 ? stronger != 0 : best_.pull != 0)
            candidates.push_back(
                {best_.strength * (1 + stronger * step * 0.8), best_.pull * (1 + harder * step / 5)});
      tryAll(candidates);
    }
    if (mayCentre) searchCentred();
    return best_;
  }

  /// Sets the weights, adds the slack, and adds the terms that are zero at feasible points to the objective.
  Report apply(ir::Qubo& model, Candidate candidate) const {
    Constraints& constraints = model.problem.constraints;
    const bool centres = candidate.tooMany > 0;
    std::vector<double> weights, multipliers;
    double least = 1;
    for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
      Row& row = constraints.rows[index];
      const auto [weight, multiplier] = settingOf(index, candidate);
      weights.push_back(weight);
      multipliers.push_back(multiplier);
      least = std::min(least, weight);
      if (multiplier != 0 && row.lower != row.upper) prepareSlack(constraints, index);
    }
    const Number unit = std::max(least < 1 ? unitForWeight(2 * least) : 1, centres ? centring_.unit : 1);
    model.refineUnit(unit);
    for (std::size_t index = 0; index < weights.size(); ++index) {
      Row& row = constraints.rows[index];
      if (row.rule == Rule::Given) continue;
      row.weight = std::max((Number::exactly(weights[index]) * unit).round(), Number(1));
      row.rule = Rule::Tuned;
    }
    Report report = runQuietly(addSlack, model, options_);
    Polynomial added;
    if (centres) added.add(centring_.shift, unit / centring_.unit);
    for (std::size_t index = 0; index < multipliers.size(); ++index)
      if (const Row& row = constraints.rows[index]; row.form == Form::Square)
        added.add(Polynomial::of(constraints.terms(row), -row.upper),
                  (Number::exactly(multipliers[index]) * unit).round());
    model.problem.objective.add(std::move(added), 1);
    return report;
  }

private:
  void searchCentred() {
    const Candidate base = best_;
    std::vector<Candidate> candidates;
    for (const double tooMany : {2.0, 3.0, 4.5, 7.0})
      for (const double tooFew : {0.0, 0.125, 0.25, 0.5, 1.0, 2.0})
        candidates.push_back({base.strength, base.pull, tooMany, tooFew});
    tryAll(candidates);
    for (double step = 0.125; step > 0.05 && best_.tooMany > 0; step /= 2) {
      candidates.clear();
      for (const int many : {-1, 0, 1})
        for (const int few : {-1, 0, 1})
          if (many != 0 || few != 0)
            candidates.push_back({base.strength, base.pull, best_.tooMany * (1 + 2 * many * step),
                                  best_.tooFew + few * step * std::max(1.0, 2 * best_.tooFew)});
      tryAll(candidates);
    }
  }

  void tryAll(std::span<const Candidate> candidates) {
    std::vector<Score> scores(candidates.size());
    parallelFor(candidates.size(), threads_,
                [&](std::size_t index, int /*worker*/) { scores[index] = score(candidates[index]); });
    for (std::size_t index = 0; index < scores.size(); ++index) {
      if (!scores[index].isBetterThan(bestScore_)) continue;
      best_ = candidates[index];
      bestScore_ = scores[index];
    }
  }

  /// The weight and the multiplier of a row.
  [[nodiscard]] std::pair<double, double> settingOf(std::size_t index, Candidate candidate) const {
    const Row& row = problem_.constraints.rows[index];
    if (row.rule == Rule::Given || row.form == Form::Parabola) return {row.weight.toDouble(), 0};
    if (candidate.tooMany > 0 && isOneHot_[index]) {
      const double weight =
          std::round(candidate.tooMany * centring_.typicalField * centring_.unit.toDouble() / 2) /
          centring_.unit.toDouble();
      return {std::max(weight, 1.0), (weight - candidate.tooFew * centring_.typicalField) * row.upper.sign()};
    }
    const double size = rootMeanSquare(problem_.constraints.terms(row));
    // A row of two values has no slack to carry a multiplier.
    const bool takesMultiplier = gap_ && row.form == Form::Open && row.upper - row.lower != 1;
    return {std::min(row.weight.toDouble(), candidate.strength * typicalTerm_ / (size * size)),
            takesMultiplier ? candidate.pull * gap_->multipliers[index].toDouble() : 0};
  }

  [[nodiscard]] Score score(Candidate candidate) const {
    ir::Qubo trial{{.problem = problem_}};
    apply(trial, candidate);
    runQuietly(penalize, trial, options_);
    runQuietly(quadratize, trial, options_);
    const QuadraticForm qubo(trial.problem.objective, trial.problem.variables.size());
    const Annealer annealer(qubo);
    const std::size_t sweeps =
        std::clamp<std::size_t>(tuningWork / (1 + qubo.size() + qubo.sumOfDegrees()), 10, tuningSweeps);
    Random random(1);
    double total = 0, feasible = 0;
    // A candidate that fails this often at first is not worth the other reads.
    for (std::size_t read = 0; read < tuningReads && (feasible > 0 || read < tuningReads / 3); ++read) {
      const Bits state = annealer.read(sweeps, random);
      const std::vector<Number> point(state.begin(), state.end());
      if (!problem_.constraints.holdAt(point)) continue;
      total += evaluate(problem_.objective, point).toDouble();
      ++feasible;
    }
    return feasible == 0 ? Score() : Score{feasible / tuningReads, total / feasible};
  }

  /// The multiplier needs a slack that closes the row exactly, and works best with a short one.
  void prepareSlack(Constraints& constraints, std::size_t index) const {
    Row& row = constraints.rows[index];
    if (Encoding& slack = constraints.families[row.family].slack;
        slack == Encoding::Default && options_.slack == Encoding::Default)
      slack = Encoding::Binary;
    if (!mayShorten_) return;
    const Number needed = roomAtOptima(*gap_, index);
    if (gap_->multipliers[index].sign() > 0)
      row.lower = std::max(row.lower, row.upper - needed);
    else
      row.upper = std::min(row.upper, row.lower + needed);
  }

  const Problem& problem_;
  const Options& options_;
  int threads_;
  std::optional<Gap> gap_;
  bool mayShorten_;
  double typicalTerm_;
  std::vector<bool> isOneHot_;
  Centring centring_;
  Candidate best_{HUGE_VAL, 0};
  Score bestScore_;
};

} // namespace

bool tune(ir::Qubo& model, PassContext& context) {
  model.listRows();
  if (model.problem.constraints.rows.empty() || model.problem.objective.isConstant()) return false;
  Tuner tuner(model, context);
  const Candidate best = tuner.search();
  if (best.isProved()) return false;
  giveUpExactness(
      model, context, {}, {Caveat::UnprovedWeights, "the weights are tuned for sampling, and not proved"},
      model.hasRun(Stage::Parabola) ? ""
                                    : "a ground state that is feasible is still optimal, provided that its "
                                      "energy is its objective; decode the infeasible samples with --repair");
  model.proof = {};
  // The rows gain their slack.
  context.mixerPlan.reset();
  context.report.usedOptions |= tuner.apply(model, best).usedOptions;
  return true;
}

} // namespace quboc
