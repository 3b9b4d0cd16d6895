// Searches for weights that suit an annealer, far below the proved ones. The result is not exact.
//
//   g <= b      multiplier (g + slack - b) + weight (g + slack - b)^2
//
// The first term is zero wherever the row holds. It cancels the objective's pull against the row, so that a
// small weight can hold it. Each candidate is compiled and annealed, and the best feasible samples decide.

#include "passes/common/pass.h"
#include "passes/weights/rules.h"
#include "search/anneal.h"
#include "support/parallel.h"

#include <cmath>

namespace quboc {
namespace {

struct Candidate {
  /// The weights, relative to each row's natural unit. Infinity stands for the proved ones.
  double strength;
  /// The share of the multipliers that is used.
  double pull;
};

struct Score {
  double feasibleShare = 0, meanObjective = HUGE_VAL;

  /// Among candidates that are feasible often enough, the objective decides.
  [[nodiscard]] bool isBetterThan(const Score& other) const {
    if (feasibleShare >= tuning::tuningFeasibleShare && other.feasibleShare >= tuning::tuningFeasibleShare &&
        meanObjective != other.meanObjective)
      return meanObjective < other.meanObjective;
    return feasibleShare > other.feasibleShare;
  }
};

double meanSquare(Terms terms) {
  double total = 0;
  for (const Term& term : terms) total += term.coefficient.toDouble() * term.coefficient.toDouble();
  return total / static_cast<double>(terms.size());
}

class Tuner {
public:
  Tuner(const Model& model, const PassContext& context)
      : problem_(model.problem), options_(context.options), gap_(findGap(problem_)),
        mayShorten_(model.keep != Keep::Feasible),
        typicalTerm_(std::sqrt(meanSquare(problem_.objective.expanded().terms))) {}

  /// Sets the weights, adds the slack, and adds the multipliers' terms to the objective.
  Report apply(Model& model, Candidate candidate) const {
    Constraints& constraints = model.problem.constraints;
    std::vector<double> weights, multipliers;
    double least = 1;
    for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
      Row& row = constraints.rows[index];
      const bool given = row.rule == Rule::Given;
      weights.push_back(std::min(row.weight.toDouble(), given ? HUGE_VAL
                                                              : candidate.strength * typicalTerm_ /
                                                                    meanSquare(constraints.terms(row))));
      least = std::min(least, weights.back());
      // A row of two values has no slack to carry a multiplier.
      const bool takesMultiplier = gap_ && !given && row.form == Form::Open && row.upper - row.lower != 1;
      multipliers.push_back(takesMultiplier ? candidate.pull * gap_->multipliers[index].toDouble() : 0);
      if (multipliers.back() != 0 && row.lower != row.upper)
        prepareSlack(constraints, row, gap_->multipliers[index]);
    }
    // Fine enough for the smallest weight to keep two bits.
    const Number unit =
        least < 1 ? Number(2).pow(std::min(static_cast<int>(std::ceil(std::log2(4 / least))), 60)) : 1;
    model.problem.objective.multiplyBy(unit);
    model.scale *= unit;
    for (std::size_t index = 0; index < weights.size(); ++index) {
      Row& row = constraints.rows[index];
      row.weight = row.rule == Rule::Given
                       ? row.weight * unit
                       : std::max((Number::exactly(weights[index]) * unit).round(), Number(1));
      if (row.rule != Rule::Given) row.rule = Rule::Tuned;
    }
    Report report = runQuietly(addSlack, model, options_);
    Polynomial pulls;
    for (std::size_t index = 0; index < multipliers.size(); ++index)
      if (const Row& row = constraints.rows[index]; row.form == Form::Square)
        pulls.add(Polynomial::of(constraints.terms(row), -row.upper),
                  (Number::exactly(multipliers[index]) * unit).round());
    model.problem.objective.add(std::move(pulls), 1);
    return report;
  }

  [[nodiscard]] Score score(Candidate candidate) const {
    Model trial{.problem = problem_};
    apply(trial, candidate);
    runQuietly(penalize, trial, options_);
    runQuietly(quadratize, trial, options_);
    const SparseQubo qubo(trial.problem.objective, trial.problem.variables.size());
    const Annealer annealer(qubo);
    const std::size_t sweeps =
        std::clamp<std::size_t>(20'000'000 / (1 + qubo.size() + qubo.couplings.itemCount()), 10, 400);
    Random random(1);
    double total = 0, feasible = 0;
    for (std::size_t read = 0; read < tuning::tuningReads; ++read) {
      const Bits state = annealer.read(sweeps, random);
      const std::vector<Number> point(state.begin(), state.end());
      if (!isFeasible(problem_, point)) continue;
      total += evaluate(problem_.objective, point).toDouble();
      ++feasible;
    }
    return feasible == 0 ? Score() : Score{feasible / tuning::tuningReads, total / feasible};
  }

  [[nodiscard]] bool hasMultipliers() const {
    return gap_ && std::any_of(gap_->multipliers.begin(), gap_->multipliers.end(),
                               [](const Number& value) { return !value.isZero(); });
  }

private:
  /// The multiplier needs a slack that closes the row exactly, and works best with a short one.
  void prepareSlack(Constraints& constraints, Row& row, const Number& multiplier) const {
    if (Encoding& slack = constraints.families[row.family].slack;
        slack == Encoding::Default && options_.slack == Encoding::Default)
      slack = Encoding::Binary;
    if (!mayShorten_) return;
    const Number needed = ((gap_->upper - gap_->lower) / multiplier.abs()).floor();
    if (multiplier.sign() > 0)
      row.lower = std::max(row.lower, row.upper - needed);
    else
      row.upper = std::min(row.upper, row.lower + needed);
  }

  const Problem& problem_;
  const Options& options_;
  std::optional<Gap> gap_;
  bool mayShorten_;
  double typicalTerm_;
};

} // namespace

void tune(Model& model, PassContext& context) {
  model.unpackPairs();
  if (model.problem.constraints.rows.empty()) return;
  giveUpExactness(model, context, {},
                  {Caveat::UnprovedWeights, "the weights are tuned for sampling, and not proved"},
                  "some samples will be infeasible; decode them with --repair");
  if (model.problem.objective.isConstant()) return;
  const Tuner tuner(model, context);
  std::vector<Candidate> candidates{{HUGE_VAL, 0}};
  for (int exponent = 4; exponent >= -4; --exponent) {
    if (exponent >= -2) candidates.push_back({std::ldexp(1, exponent), 0});
    if (tuner.hasMultipliers())
      for (const double pull : {1.0, 1.15}) candidates.push_back({std::ldexp(1, exponent), pull});
  }
  Candidate best = candidates[0];
  Score bestScore;
  // A coarse grid, and then ever finer ones around the best candidate so far.
  for (double step = 0.5; step > 0.05 && !candidates.empty(); step /= 2) {
    std::vector<Score> scores(candidates.size());
    parallelFor(candidates.size(), context.threads,
                [&](std::size_t index, int /*worker*/) { scores[index] = tuner.score(candidates[index]); });
    for (std::size_t index = 0; index < scores.size(); ++index) {
      if (!scores[index].isBetterThan(bestScore)) continue;
      best = candidates[index];
      bestScore = scores[index];
    }
    candidates.clear();
    for (const int stronger : {-1, 0, 1})
      for (const int harder : {-1, 0, 1})
        if (std::isfinite(best.strength) && (harder == 0 ? stronger != 0 : best.pull != 0))
          candidates.push_back(
              {best.strength * (1 + stronger * step * 0.8), best.pull * (1 + harder * step / 5)});
  }
  model.proof = {};
  context.report.usedOptions |= tuner.apply(model, best).usedOptions;
}

} // namespace quboc
