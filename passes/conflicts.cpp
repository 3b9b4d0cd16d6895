// A fast path for the millions of conflicts that graphs make, which never become rows.
//
//   a + b <= 1, or a b == 0      w a b
//
// It is taken in two cases, in which the passes come to just that. With no other constraint, w is that of the
// repair rule. With no objective, w is 1, provided that the other constraints force nothing.

#include "passes/conflicts.h"

#include "check/certificates/checker.h"
#include "passes/weights/rules.h"
#include "support/parallel.h"
#include "support/stopwatch.h"

namespace quboc {
namespace {

bool isSurelyLarge(const PackedConflicts& conflicts) {
  const Terms pairs = conflicts.pairs;
  Polynomial sample = Polynomial::of(pairs.first(std::min(pairs.size(), 2 * tuning::gapSearchTerms)));
  normalize(sample);
  return sample.terms.size() > tuning::gapSearchTerms;
}

/// Whether simplifying the rows removes no variable, and leaves no row that could merge with a conflict.
bool rowsLeaveConflictsAlone(Model& model, const PassContext& context) try {
  Constraints& constraints = model.problem.constraints;
  std::vector<PackedConflicts> packed = std::exchange(constraints.packed, {});
  Model trial{.problem = model.problem};
  constraints.packed = std::move(packed);
  for (const auto pass : {scale, simplify}) runQuietly(pass, trial, context.options);
  const LargeVector<Row>& rows = trial.problem.constraints.rows;
  return trial.problem.variables.size() == model.problem.variables.size() &&
         std::none_of(rows.begin(), rows.end(), [](const Row& row) { return row.size <= 2; });
} catch (const Error&) {
  return false;
}

bool canStayPacked(Model& model, const PassContext& context) {
  const Problem& problem = model.problem;
  const Constraints& constraints = problem.constraints;
  const auto isBit = [](const Variable& variable) { return variable.domain == Domain::Binary; };
  const auto hasSettings = [&](const PackedConflicts& conflicts) {
    const Family& family = constraints.families[conflicts.family];
    return !family.penalty.isZero() || family.slack != Encoding::Default;
  };
  if (!std::ranges::all_of(problem.variables, isBit) ||
      std::ranges::any_of(constraints.packed, hasSettings) ||
      std::ranges::none_of(constraints.packed, isSurelyLarge))
    return false;
  return constraints.rows.empty() ||
         (problem.objective.isConstant() && rowsLeaveConflictsAlone(model, context));
}

} // namespace

bool mayPackConflicts(const Options& options) {
  return !options.decodable && options.optimize && options.penalty.empty() &&
         options.slack == Encoding::Default && options.precision == 0 && options.printAfter.empty() &&
         !options.printChanged && options.stopAfter.empty() && !options.verifyEach;
}

void settleConflicts(Model& model, PassContext& context) {
  std::vector<PackedConflicts>& packed = model.problem.constraints.packed;
  if (packed.empty()) return;
  if (!canStayPacked(model, context)) return model.problem.constraints.unpack();
  Polynomial all{0, std::move(packed[0].pairs)};
  for (PackedConflicts& more : std::span(packed).subspan(1)) all.terms.take(more.pairs);
  packed = {{.family = packed[0].family}};
  normalize(all, context.threads);
  packed[0].pairs = std::move(all.terms);
}

void penalizeConflicts(Model& model, PassContext& context) {
  const int threads = context.threads;
  Problem& problem = model.problem;
  if (problem.constraints.packed.empty()) return;
  PackedConflicts conflicts = std::move(std::exchange(problem.constraints.packed, {})[0]);
  std::vector<Number> weights;
  for (const ByDirection<Number>& costs : findFlipCosts(problem))
    weights.push_back(std::max(costs[0], Number(0)) + 1);
  parallelRanges(conflicts.pairs.size(), threads, [&](std::size_t begin, std::size_t end) {
    for (auto& [pair, weight] : std::span<Term>(conflicts.pairs).subspan(begin, end - begin)) {
      prefetchBeyond(&pair);
      weight = std::min(weights[pair.first()], weights[pair.second()]);
    }
  });
  const Stopwatch stopwatch;
  const std::string flaw = checkConflicts(problem, conflicts.pairs);
  context.report.checkSeconds += stopwatch.seconds();
  if (!flaw.empty()) {
    reportRejection(model, context, flaw);
    const auto [low, high] = problem.objective.termwiseRange();
    for (Term& pair : conflicts.pairs) pair.coefficient = high - low + 1;
    requireAccepted(checkConflicts(problem, conflicts.pairs), model, context);
  }
  // One penalty stands for them all, so that later passes know that there are some.
  model.penalties.push_back({.family = conflicts.family, .rule = Rule::Repair, .form = Form::TwoValue});
  problem.objective.add({0, std::move(conflicts.pairs)}, threads);
}

} // namespace quboc
