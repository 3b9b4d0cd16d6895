// `quboc solve`: enumeration where that is quick, and otherwise annealing with repair and improvement on the
// model.

#include "driver/solve/model_search.h"
#include "driver/solve/solve.h"
#include "ir/analysis/claims.h"
#include "ir/support/parallel.h"
#include "ir/support/stopwatch.h"
#include "passes/recompile.h"
#include "passes/search/enumerate.h"

#include <atomic>
#include <cmath>
#include <deque>
#include <mutex>

namespace quboc {
namespace {

/// About two seconds of judging points.
constexpr double enumerationWork = 3e8;
/// Enough for `solve` to reach its longest anneals.
constexpr std::size_t usualReads = 24;

bool sumsAreExact(const Energy& energy) {
  const auto [low, high] = energy.termwiseRange();
  return (high - low + energy.constant().abs()) * 2 <= greatestExactInteger;
}

class Solver {
public:
  Solver(const Compilation& compilation, const SolveOptions& options)
      : source_(compilation.source()), options_(options), threads_(threadCount(compilation.options.threads)) {
    for (const ir::Qubo& model : compilation.parts.qubos()) {
      runs_.push_back(&asQubo(model, copies_.emplace_back()));
      qubos_.emplace_back(runs_.back()->problem.objective, runs_.back()->problem.variables.size());
    }
  }

  Answer solve() {
    const bool provable = runs_.size() == runs_[0]->run.count &&
                          std::all_of(runs_.begin(), runs_.end(), [](const ir::Qubo* run) {
                            return groundStatesDecide(*run) &&
                                   run->problem.variables.size() <= mostEnumeratedBits &&
                                   (run->problem.variables.empty() || sumsAreExact(run->problem.objective));
                          });
    if (provable && enumerateStates())
      return answerBy(Evidence::AllStates,
                      qubos_[0].size() == 0 ? "by the reductions alone" : "by enumerating the QUBO");
    if (PointSpace(source_).work() <= enumerationWork) {
      if (const auto point = bestPoint(source_)) offer(*point, 0);
      return answerBy(Evidence::AllPoints, "by enumerating the model");
    }
    Answer answer = anneal();
    answer.sampled = true;
    return answer;
  }

private:
  [[nodiscard]] bool shouldStop() const {
    return (options_.seconds > 0 && stopwatch_.seconds() >= options_.seconds) ||
           (options_.interrupted && options_.interrupted());
  }

  /// Of equally good solutions the earliest read wins, so that the answer does not depend on the threads.
  void offer(std::vector<Number> values, std::size_t read) {
    Evaluation evaluation = evaluatePoint(source_, std::move(values));
    const std::lock_guard lock(mutex_);
    if (!best_ || evaluation.isBetterThan(*best_, source_.sense) ||
        (read < bestRead_ && !best_->isBetterThan(evaluation, source_.sense))) {
      best_ = std::move(evaluation);
      bestRead_ = read;
    }
    if (best_->isFeasible() && source_.objective.isConstant()) settledAt_ = bestRead_;
  }

  bool enumerateStates() {
    // In an exact model, the best of the runs' ground states is optimal if anything is feasible.
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      const std::optional<Bits> ground = groundState(qubos_[run], threads_, [&] { return shouldStop(); });
      if (!ground) return false;
      offer(runs_[run]->decode(*ground), run);
    }
    return true;
  }

  [[nodiscard]] Claim claimBy(Evidence evidence) const {
    return claimOf(*runs_[0], evidence, best_ && best_->isFeasible());
  }

  [[nodiscard]] Answer answerBy(Evidence evidence, const std::string& method) const {
    const auto [outcome, whyUnproved] = claimBy(evidence);
    Answer answer{.outcome = outcome,
                  .method = whyUnproved.empty() ? method : fmt::format("{}; {}", method, whyUnproved)};
    if (best_ && outcome != Outcome::Infeasible) answer.solutions = {publicSolution(source_, *best_)};
    return answer;
  }

  void makeRead(std::size_t read, const std::optional<ModelSearch>& search) {
    const auto stop = [&] { return read > settledAt_ || shouldStop(); };
    const std::size_t run = read % runs_.size();
    const QuadraticForm& qubo = qubos_[run];
    // Short reads come first, for an early answer, and longer ones find more.
    const std::size_t effort =
        std::size_t{1} << std::min<std::size_t>(read / (4 * runs_.size()), options_.seconds > 0 ? 6 : 3);
    const std::size_t sweeps =
        std::clamp<std::size_t>((search ? 20'000'000 : 200'000'000) / (1 + qubo.size() + qubo.sumOfDegrees()),
                                4, search ? 100 : 1000);
    Random random(mixBits(options_.seed) + read);
    std::vector<Number> values = runs_[run]->decode(annealers_[run].read(sweeps * effort, random, stop));
    attempts_ += sweeps * effort * qubo.size();
    if (search)
      if (auto improved = search->repair(values, random.next(), 1'000'000 * effort, stop))
        offer(std::move(*improved), read);
    offer(std::move(values), read);
  }

  Answer anneal() {
    for (const QuadraticForm& qubo : qubos_) annealers_.emplace_back(qubo);
    std::optional<ModelSearch> search;
    if (source_.constraints.rowCount() > 0 || runs_[0]->countOf(Role::Auxiliary) > 0 || runs_.size() > 1)
      search.emplace(*runs_[0]);
    const std::size_t reads = options_.reads > 0     ? options_.reads
                              : options_.seconds > 0 ? SIZE_MAX
                                                     : std::max(usualReads, runs_.size());
    std::atomic<std::size_t> next = 0, done = 0;
    parallelFor(threads_, threads_, [&](std::size_t /*index*/, int /*worker*/) {
      for (std::size_t read = next++; read < reads && read <= settledAt_ && (read == 0 || !shouldStop());
           read = next++) {
        makeRead(read, search);
        const std::lock_guard lock(mutex_);
        ++done;
        if (options_.onProgress && best_)
          options_.onProgress(
              fmt::format("{}, best {}", counted(done, "read"),
                          best_->isFeasible() ? best_->objective.decimal() : "not feasible yet"));
      }
    });
    if (settledAt_ != SIZE_MAX)
      return answerBy(Evidence::Samples, claimBy(Evidence::Samples).isProved()
                                             ? "every feasible solution is"
                                             : "the objective is constant on the grid of the reals");
    return answerBy(Evidence::Samples, fmt::format("the best of {} of annealing, with {} flip attempts",
                                                   counted(done, "read"), withThousands(attempts_)));
  }

  const Source& source_;
  const SolveOptions& options_;
  int threads_;
  Stopwatch stopwatch_;
  std::deque<std::optional<ir::Qubo>> copies_;
  std::vector<const ir::Qubo*> runs_;
  std::vector<QuadraticForm> qubos_;
  std::vector<Annealer> annealers_;
  std::mutex mutex_;
  std::optional<Evaluation> best_;
  std::size_t bestRead_ = 0;
  /// The first read that satisfied a model without an objective.
  std::atomic<std::size_t> settledAt_ = SIZE_MAX;
  std::atomic<std::size_t> attempts_ = 0;
};

} // namespace

Answer solveModel(const Compilation& compilation, const SolveOptions& options) {
  if (compilation.finishedQubos("solve")[0].component.count > 1)
    fail(Status::BadUsage, "cannot solve split components", "solve the model that they came from");
  if (!(options.seconds >= 0) || options.reads < 0)
    fail(Status::BadUsage, "--time and --reads cannot be negative");
  Answer answer = Solver(compilation, options).solve();
  answer.inputs = compilation.inputs;
  return answer;
}

} // namespace quboc
