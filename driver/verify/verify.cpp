// `quboc verify`: checks the compiled energies against the user's model.

#include "driver/verify/verify.h"
#include "driver/solve/model_search.h"
#include "driver/solve/solve.h"
#include "ir/algebra/truth_table.h"
#include "ir/analysis/claims.h"
#include "passes/common/domains.h"
#include "passes/recompile.h"
#include "passes/search/enumerate.h"

#include <numeric>

namespace quboc {
namespace {

/// `verify` holds the energy of every state, so more would take too much memory.
constexpr std::size_t verifiedBits = 22;
/// A few seconds of judging points.
constexpr double verifiedPointWork = 1e9;
/// A weight that is too small shows in nearly every read.
constexpr std::size_t verifyReads = 16;

std::string describe(const Problem& source, std::span<const Number> values) {
  constexpr std::size_t most = 24;
  std::vector<std::string> parts;
  for (Var var = 0; var < values.size() && parts.size() <= most; ++var)
    if (source.variables[var].domain != Domain::Derived && (values.size() <= most || !values[var].isZero()))
      parts.push_back(parts.size() == most ? "..."
                                           : source.variables[var].name + " = " +
                                                 source.variables[var].valueText(values[var]));
  return "{" + join(parts, ", ") + "}";
}

/// The model over bits, with the coefficients that a reader of its file gets.
ir::Qubo asWritten(ir::Qubo model) {
  const auto round = [](Number& value) {
    if (!value.fitsDouble()) value = Number::exactly(value.toDouble());
  };
  Polynomial& energy = model.problem.objective.flatten();
  round(energy.constant);
  for (Term& term : energy.terms) round(term.coefficient);
  toBits(model);
  return model;
}

/// Energies and objectives in the objective's units, with the sign that makes lower better.
class Checker {
public:
  explicit Checker(const Compilation& compilation)
      : source_(compilation.source()), space_(source_), sign_(signOf(source_.sense)),
        tolerance_(compilation.parts[0]->objectiveError), keep_(compilation.parts[0]->keep),
        recheck_(recheckWeights(compilation.parts.qubos(), compilation.options)) {
    for (const ir::Qubo& model : compilation.parts.qubos()) runs_.push_back(asWritten(model));
  }

  Verification check(std::uint64_t seed) {
    const bool small = space_.work() <= verifiedPointWork && space_.size() <= (1 << verifiedBits) &&
                       std::all_of(runs_.begin(), runs_.end(), [](const ir::Qubo& run) {
                         return run.problem.variables.size() <= verifiedBits;
                       });
    try {
      const std::string text = small ? checkInFull() : checkBySampling(seed);
      return {true, small, text + describeParts(small), recheck_.flaw.empty()};
    } catch (const Fault& counterexample) {
      return {false, small,
              fmt::format("the promise does not hold (checked {}): {}\n", small ? "in full" : "by sampling",
                          counterexample.what()),
              recheck_.flaw.empty()};
    }
  }

private:
  [[nodiscard]] bool differ(const Number& a, const Number& b, int times = 1) const {
    return (a - b).abs() > tolerance_ * times;
  }

  /// What was proved, and what was only sampled.
  [[nodiscard]] std::string describeParts(bool inFull) const {
    std::map<Rule, std::size_t> counts;
    for (const Certificate& certificate : recheck_.weighed.proof.certificates) ++counts[certificate.rule];
    std::vector<std::string> rules;
    rules.reserve(counts.size());
    for (const auto& [rule, count] : counts)
      rules.push_back(fmt::format("{} {}", withThousands(count), ruleNames[rule]));
    const std::string weights =
        !runs_[0].hasPenalties() && runs_[0].mixer.empty() ? "none are needed"
        : recheck_.flaw.empty()
            ? fmt::format("proved, by certificates that the checker accepts ({})", join(rules, ", "))
            : fmt::format("{}, without certificates: {}", inFull ? "proved by enumeration" : "only sampled",
                          recheck_.flaw);
    return fmt::format("  weights: {}\n  encodings, penalties, auxiliaries and reductions: {}\n", weights,
                       inFull ? "proved by enumeration" : "only sampled");
  }

  /// For each point of the model, the least energy of the states that decode to it.
  std::vector<Number> leastEnergies(Number& ground, std::size_t& states) const {
    std::vector<Number> least(static_cast<std::size_t>(space_.size()), Number::infinity());
    Number outside = Number::infinity();
    for (const ir::Qubo& run : runs_) {
      std::vector<Var> vars(run.problem.variables.size());
      std::iota(vars.begin(), vars.end(), 0);
      const std::vector<Number> energies = valuesAtAllPoints(run.problem.objective.expanded().terms, vars);
      std::vector<Number> state(vars.size()), values(run.decoder.size());
      for (std::size_t index = 0; index < energies.size(); ++index) {
        for (const Var var : vars) state[var] = static_cast<int>((index >> var) & 1U);
        for (Var var = 0; var < values.size(); ++var) values[var] = run.decoder[var].at(state);
        const std::optional<std::size_t> point = space_.indexOf(values);
        Number& entry = point ? least[*point] : outside;
        entry = std::min(entry, energies[index] + run.problem.objective.constant());
      }
      states += energies.size();
    }
    ground = *std::min_element(least.begin(), least.end());
    if (outside <= ground) fault("a ground state decodes to a value outside a variable's bounds");
    return least;
  }

  std::string checkInFull() const {
    const std::optional<std::vector<Number>> best = bestPoint(source_);
    if (!best) refute(runs_[0], {}, "its constraints", "none of its points meets all constraints");
    const Number optimum = evaluate(source_.objective, *best), &scale = runs_[0].scale;
    Number ground;
    std::size_t states = 0, optima = 0, kept = 0;
    const std::vector<Number> least = leastEnergies(ground, states);
    // Ground states first, since a wrong one is the counterexample that tells the most.
    std::vector<std::uint32_t> order(least.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_partition(order.begin(), order.end(),
                          [&](std::uint32_t point) { return least[point] == ground; });
    std::vector<Number> values;
    for (const std::uint32_t point : order) {
      space_.pointAt(point, values);
      const bool isGround = least[point] == ground;
      if (!source_.constraints.holdAt(values)) {
        if (isGround)
          fault("a ground state decodes to {}, which violates {}", describe(source_, values),
                evaluatePoint(source_, values).violated[0].first);
        continue;
      }
      const Number objective = evaluate(source_.objective, values);
      if (isGround && differ(objective, optimum, 2))
        fault("a ground state decodes to {}, of objective {}, but the optimum is {}",
              describe(source_, values), objective.decimal(), optimum.decimal());
      if (objective == optimum && !isGround && keep_ != Keep::One && tolerance_.isZero())
        fault("the optimal solution {} is not a ground state", describe(source_, values));
      if ((isGround || keep_ == Keep::Feasible) &&
          (!least[point].isFinite() || differ(least[point] * sign_ / scale, objective)))
        fault("the least energy of {} is {}, but its objective calls for {}", describe(source_, values),
              least[point].decimal(), (objective * sign_ * scale).decimal());
      optima += objective == optimum ? 1 : 0;
      kept += isGround ? 1 : 0;
    }
    return fmt::format(
        "verified in full, on all {}: the optimum{} is {}, and the ground states decode to {} of {}{}{}\n",
        counted(states, "state"),
        claimOf(runs_[0], Evidence::AllPoints, true).isProved() ? "" : " of the model as compiled",
        firstObjective(source_, {*best, optimum}).decimal(), withThousands(kept),
        counted(optima, "optimal solution"),
        keep_ == Keep::Feasible ? "; every feasible solution has its objective as its least energy" : "",
        tolerance_.isZero() ? "" : fmt::format(", up to the rounding of {}", tolerance_.toDouble()));
  }

  /// The feasible solution that the certificates promise below an infeasible state.
  [[nodiscard]] std::optional<std::vector<Number>> promisedBelow(std::size_t run, Bits state) const {
    if (!recheck_.flaw.empty()) return {};
    const ir::Qubo& rebuilt = recheck_.runs[run];
    state.resize(rebuilt.problem.variables.size());
    const auto point = followCertificates(recheck_.weighed, rebuilt.decode(state));
    if (!point) return {};
    Bits bits;
    for (const Number& value : *point) bits.push_back(value.isZero() ? 0 : 1);
    return recheck_.weighed.decode(bits);
  }

  std::string checkBySampling(std::uint64_t seed) const {
    const ModelSearch search(runs_[0]);
    std::optional<Evaluation> best, lowestInfeasible;
    const auto offer = [&](std::optional<std::vector<Number>> values) {
      if (!values) return;
      if (Evaluation evaluation = evaluatePoint(source_, std::move(*values));
          evaluation.isFeasible() && (!best || evaluation.isBetterThan(*best, source_.sense)))
        best = std::move(evaluation);
    };
    Number lowestInfeasibleEnergy = Number::infinity();
    Random random(seed);
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      std::optional<ir::Qubo> storage;
      const ir::Qubo& model = asQubo(runs_[run], storage);
      const QuadraticForm qubo(model.problem.objective, model.problem.variables.size());
      for (std::size_t read = 0; read < verifyReads; ++read) {
        const Bits state = Annealer(qubo).read(
            std::clamp<std::size_t>(20'000'000 / (1 + qubo.sumOfDegrees()), 2, 400), random);
        const Number energy = evaluate(model.problem.objective, model.valuesAt(state)) / model.scale;
        const Evaluation sample = evaluatePoint(source_, model.decode(state));
        if (sample.isFeasible() && energy < sample.objective * sign_ - tolerance_ &&
            (model.isExact() || !tolerance_.isZero()) && source_.tables.empty() &&
            source_.definitions.empty())
          fault("{} has an energy below its objective {}", describe(source_, sample.values),
                sample.objective.decimal());
        if (!sample.isFeasible() && energy < lowestInfeasibleEnergy) {
          lowestInfeasibleEnergy = energy;
          lowestInfeasible = sample;
          // So a search that misses the optimum cannot make a sound QUBO look wrong.
          offer(promisedBelow(run, state));
        }
        offer(search.repair(sample.values, random.next(), 2'000'000));
      }
    }
    std::string text = fmt::format("verified by sampling, which is no proof: {} showed no counterexample",
                                   counted(verifyReads * runs_.size(), "annealed state"));
    if (!best) return text + "; no feasible solution was found to compare them with\n";
    if (lowestInfeasible && lowestInfeasibleEnergy + tolerance_ <= best->objective * sign_)
      fault("{} violates {}, yet its energy of {} is as low as the best feasible solution found, of "
            "objective {}",
            describe(source_, lowestInfeasible->values), lowestInfeasible->violated[0].first,
            (lowestInfeasibleEnergy * runs_[0].scale).decimal(), best->objective.decimal());
    return text + fmt::format("; the best feasible solution found has the objective {}\n",
                              firstObjective(source_, *best).decimal());
  }

  const Source& source_;
  PointSpace space_;
  Number sign_, tolerance_;
  Keep keep_;
  Recheck recheck_;
  std::vector<ir::Qubo> runs_;
};

} // namespace

Verification verifyPromise(const Compilation& compilation, std::uint64_t seed) {
  const ir::Qubo& first = compilation.finishedQubos("verify")[0];
  if (compilation.parts.size() != first.run.count || first.component.count > 1)
    fail(Status::BadUsage, "cannot verify one part of a result",
         "verify the model that it was compiled from, with the same options");
  return Checker(compilation).check(seed);
}

} // namespace quboc
