// Narrows each integer to the values that a solution can have, before they cost bits.
//
//   x in 0..1000, x <= 600            x in 0..600
//   a, b in 0..255, a b == 15         a, b in 1..15
//   minimize max(g, h), feasible at 9     g and h are at most 9
//
// Only values that no feasible point has are removed, and the rows all stay. The last rule also removes
// points that are worse than one that is known to be feasible, so `--keep feasible` does without it.
//
// The method is bound strengthening, with an objective cutoff: Achterberg, Bixby, Gu, Rothberg and Weninger,
// "Presolve reductions in mixed integer programming", 2020. Here it also runs through constructs.

#include "ir/analysis/propagation.h"
#include "passes/common/rows.h"
#include "passes/model/lower/value_bits.h"
#include "passes/search/solution.h"
#include "passes/search/value_search.h"

#include "passes/common/pass.h"

namespace quboc {
namespace {

/// A larger model is not searched for a feasible value.
constexpr std::size_t cutoffModelTerms = 50'000;
/// A feasible value of an objective with more terms says too little of any one of them to remove a value.
constexpr std::size_t cutoffTerms = 16;
/// The terms that the search for that value visits: for each variable, and at most.
constexpr std::size_t cutoffWorkPerVariable = 20'000, cutoffWork = 2'000'000;

bool cutoffMayPay(const Lowered& model, const Options& options) {
  const Problem& problem = model.problem;
  return model.keep != Keep::Feasible && options.presolve && !problem.definitions.empty() &&
         problem.objective.blocks().empty() && !problem.objective.listed().terms.empty() &&
         problem.objective.listed().terms.size() <= cutoffTerms && problem.mostTerms() < cutoffModelTerms;
}

/// The values of the objective's terms that are no worse than at some feasible point.
std::optional<Interval> findCutoff(const Problem& problem, const Propagation& propagation) {
  std::vector<Number> start;
  for (Var var = 0; var < problem.variables.size(); ++var)
    start.push_back(propagation.bounds(var).low.isFinite() ? propagation.bounds(var).low : 0);
  Problem listed = problem;
  listed.constraints.listRows();
  const SearchIndex index(listed);
  ValueSearch search(index, start, 1);
  const std::size_t budget = std::min(cutoffWorkPerVariable * start.size(), cutoffWork);
  if (!search.repair(budget)) return {};
  search.anneal(budget);
  const Evaluation evaluation = evaluatePoint(problem, search.values());
  if (!evaluation.isFeasible()) return {};
  const Number value = evaluation.objective - problem.objective.constant();
  return problem.sense == Sense::Minimize ? Interval{-Number::infinity(), value}
                                          : Interval{value, Number::infinity()};
}

/// With `uses`, it leaves holes in the variables that are to have value bits.
void narrowVariables(Problem& problem, const Propagation& propagation, std::span<const ValueBits> uses) {
  for (Var var = 0; var < problem.variables.size(); ++var) {
    Variable& variable = problem.variables[var];
    if (variable.domain != Domain::Integer) continue;
    const auto [low, high] = propagation.bounds(var);
    const bool takesHoles = !uses.empty() && uses[var] != ValueBits::None;
    if (takesHoles && propagation.values(var) != nullptr) {
      variable.setValues(*propagation.values(var));
    } else if (variable.isListed()) {
      const auto first = variable.values->listed.begin();
      variable.setValues({first + variable.indexNear(low), first + variable.indexNear(high) + 1});
    } else {
      variable.lower = std::max(low, Number(variable.lower)).small();
      variable.upper = std::min(high, Number(variable.upper)).small();
    }
  }
}

} // namespace

bool bound(Lowered& model, PassContext& context) {
  Problem& problem = model.problem;
  bool changed = !problem.tables.empty();
  redefineTables(problem);
  const Problem declared{.variables = problem.variables, .definitions = problem.definitions};
  Derivations derivations(declared);
  derivations.checkArguments();
  Propagation propagation(problem, derivations);
  if (!propagation.propagate() && propagation.failedRow() != nullptr)
    reportInfeasible(
        model, *propagation.failedRow(),
        problem.constraints.rowCount() > 1 ? "this may follow from what the other constraints force" : "");
  if (const Polynomial& objective = problem.objective.listed();
      cutoffMayPay(model, context.options) && derivations.isRational(objective))
    if (const std::optional<Interval> cutoff = findCutoff(problem, propagation))
      propagation.impose({objective.terms, *cutoff});
  narrowVariables(problem, propagation, {});
  Derivations narrowed(problem);
  narrowVariables(problem, propagation, chooseValueBits(problem, narrowed, context.options));
  for (Definition& definition : problem.definitions) {
    const Interval& known = propagation.bounds(definition.result);
    if (definition.kind == Construct::Max && isFinite(known) &&
        !contains(known, narrowed.range(definition.result))) {
      definition.bounds = known;
      changed = true;
    }
  }
  return changed ||
         !std::ranges::equal(problem.variables, declared.variables, [](const Variable& a, const Variable& b) {
           return a.valueCount() == b.valueCount() && a.values == b.values;
         });
}

} // namespace quboc
