#include "driver/recheck.h"

#include "check/certificates.h"
#include "passes/pass_manager.h"
#include "solve/solution.h"
#include "support/parallel.h"

namespace quboc {
namespace {

/// A larger weight will do.
bool isSameModel(const Model& given, const Model& rebuilt) {
  const Problem &a = given.problem, &b = rebuilt.problem;
  return given.scale == rebuilt.scale && a.objective == b.objective &&
         std::ranges::equal(a.variables, b.variables, {}, &Variable::name, &Variable::name) &&
         std::ranges::equal(a.constraints.rows, b.constraints.rows, [&](const Row& row, const Row& other) {
           return row.lower == other.lower && row.upper == other.upper && row.form == other.form &&
                  row.weight >= other.weight &&
                  std::ranges::equal(a.constraints.terms(row), b.constraints.terms(other));
         });
}

std::string checkWeighed(const Model& model) {
  if (model.problem.constraints.rows.empty()) return {};
  const std::string flaw = checkCertificates(model.problem, model.proof, model.keep);
  return flaw.empty() ? checkWeights(model.problem, model.proof) : flaw;
}

/// The first release could find one grid twice, and then gave all its lines the weight 1.
bool mayHaveGridFault(const Model& model) {
  return !model.options && model.component.count == 1 &&
         std::ranges::any_of(model.penalties,
                             [](const Row& row) { return row.rule == Rule::Assignment && row.weight == 1; });
}

/// Makes the flips that bring the row nearer to its bounds, and returns whether there was one.
bool ease(const Model& model, std::size_t index, std::vector<Number>& point) {
  const Row& row = model.problem.constraints.rows[index];
  const auto violation = [&] {
    const Number value = evaluate(model.problem.constraints.terms(row), point);
    return std::max({row.lower - value, value - row.upper, Number(0)});
  };
  const Number first = violation();
  Number last = first;
  for (const auto [var, negated] : model.proof.literalsOf(model.proof.certificates[index])) {
    if (last.isZero()) break;
    const Number before = std::exchange(point[var], int{negated}), now = violation();
    if (now < last)
      last = now;
    else
      point[var] = before;
  }
  return last < first;
}

/// Keeps the cells that are on as far as they form a partial assignment, and then completes that.
void completeGrids(const Model& model, std::vector<Number>& point) {
  const Constraints& constraints = model.problem.constraints;
  std::vector<std::vector<std::size_t>> linesOf(point.size());
  for (std::size_t row = 0; row < constraints.rows.size(); ++row)
    if (model.proof.certificates[row].grid != 0)
      for (const Term& term : constraints.terms(constraints.rows[row]))
        linesOf[term.monomial.first()].push_back(row);
  std::vector<bool> filled(constraints.rows.size());
  for (const bool completing : {false, true}) {
    for (Var var = 0; var < point.size(); ++var) {
      if (linesOf[var].empty() || point[var].isZero() != completing) continue;
      const bool fits = !filled[linesOf[var][0]] && !filled[linesOf[var][1]];
      point[var] = int{fits};
      if (fits) filled[linesOf[var][0]] = filled[linesOf[var][1]] = true;
    }
  }
}

} // namespace

Recheck recheckWeights(std::span<const Model> models, const Options& limits) try {
  const Model& first = models[0];
  if (first.hasDone("tune") && !first.penalties.empty()) return {"they are tuned"};
  Options options = optionsOf(first);
  options.maxTerms = limits.maxTerms;
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report, threadCount(limits.threads)};
  Recheck result;
  result.runs.push_back({.problem = *first.source, .keep = first.keep});
  PassManager manager(result.runs, context);
  for (const std::string& name : first.passesDone) {
    if (name == "ising" || name == "fit") continue;
    manager.run(findPass(name));
    if (name != "weigh") continue;
    result.weighed = result.runs[0];
    result.runs[0].rememberSource();
  }
  for (Model given : models) {
    toBits(given);
    if (given.run.count != result.runs.size() || !isSameModel(given, result.runs[given.run.index - 1]))
      return {"its source does not compile to the same model, so no certificate applies to it"};
  }
  result.flaw = checkWeighed(result.weighed);
  return result;
} catch (const Error&) {
  return {"its source does not compile in the same way, so no certificate applies to it"};
}

void recheckFile(Model& model, PassContext& context, bool goesOn) {
  if (!model.isExact() || !model.hasDone("weigh")) return;
  const bool hasRows = !model.problem.constraints.rows.empty();
  if (hasRows ? !goesOn : !mayHaveGridFault(model)) return;
  // The certificates are about the rows as `weigh` left them.
  const bool isAsWeighed = model.passesDone.back() == "weigh" && !model.proof.certificates.empty();
  const std::string flaw =
      isAsWeighed ? checkWeighed(model) : recheckWeights({&model, 1}, context.options).flaw;
  if (flaw.empty()) return;
  model.proof = {};
  // So that no later pass takes them for proved.
  for (Row& row : model.problem.constraints.rows) row.rule = Rule::Given;
  giveUpExactness(model, context, {},
                  hasRows ? "the weights in this file are not proved: " + flaw
                          : "the first release of quboc gave this file's assignment too small a weight",
                  "compile the model that it came from again");
}

std::optional<std::vector<Number>> followCertificates(const Model& weighed, std::vector<Number> point) {
  const Constraints& constraints = weighed.problem.constraints;
  for (std::size_t row = 0; row < constraints.rows.size(); ++row)
    while (weighed.proof.certificates[row].rule == Rule::Repair && ease(weighed, row, point)) {
    }
  completeGrids(weighed, point);
  if (isFeasible(weighed.problem, point)) return point;
  if (!weighed.proof.gap) return {};
  std::ranges::fill(point, 0);
  for (const Var var : weighed.proof.gap->point) point[var] = 1;
  return point;
}

} // namespace quboc
