// Removes the terms above degree two, or above the target's degree, with auxiliary bits or with several runs.
//
//   a b c + a b d      y c + y d + 2 (a b - a y - b y + y)
//   a b c d            the lesser of a b and c d
//
// At every point, the minimum over the auxiliaries and the runs is the original value. The methods are in
// quadratize/.
//
// They follow Rosenberg, Cahiers du CERO 17, 1975; Ishikawa, IEEE TPAMI 33, 2011; Dattani and Chau, "All
// 4-variable functions can be perfectly quadratized with only 1 auxiliary variable"; and Dattani and
// Soteriou, "Envelope quadratizations".

#include "ir/codes.h"
#include "passes/common/aliases.h"
#include "passes/common/domains.h"
#include "passes/common/pass.h"
#include "passes/qubo/as_qubo.h"
#include "passes/qubo/quadratize/envelope.h"
#include "passes/qubo/quadratize/methods.h"

namespace quboc {
namespace {

/// An auxiliary serves a constraint when every variable that it is coupled to is in that constraint's
/// penalty.
void declareAuxiliaries(Problem& problem, const Reduction& reduction) {
  const std::uint32_t objectiveLine = problem.objectiveOrigin.place.line;
  NameGuard names(problem.variables);
  for (std::size_t index = 0; index < reduction.auxiliaries(); ++index)
    problem.add({.name = names.fresh(fmt::format("aux[{}]", index)), .role = Role::Auxiliary});
  for (const Term& term : reduction.polynomial.quadratic()) {
    if (term.monomial.second() < reduction.firstAuxiliary) continue;
    const Variable& other = problem.variables[term.monomial.first()];
    const std::uint32_t line = term.monomial.first() >= reduction.firstAuxiliary ? other.line
                               : other.penaltyLine != 0                          ? other.penaltyLine
                                                                                 : objectiveLine;
    if (std::uint32_t& own = problem.variables[term.monomial.second()].line;
        own == 0 || line == objectiveLine)
      own = line;
  }
  for (Variable& variable : problem.variables) variable.penaltyLine = 0;
}

void addAuxiliaries(ir::Qubo& model, Quadratization method, Effort effort, PassContext& context) {
  Energy& energy = model.problem.objective;
  Polynomial higher = energy.takeHigherTerms();
  if (const std::size_t degree = context.target.degree; degree > 2 && degree != Target::unlimited) {
    const auto isKept = [&](const Term& term) { return term.monomial.degree() <= degree; };
    const auto kept = static_cast<std::size_t>(std::ranges::count_if(higher.terms, isKept));
    energy.add(Polynomial::of(Terms(higher.terms).first(kept)), context.threads);
    higher = Polynomial::of(Terms(higher.terms).subspan(kept));
  }
  Reduction reduction = reduceTerms(std::move(higher.terms), static_cast<Var>(model.problem.variables.size()),
                                    method, effort, context.report.auxiliaries, context.threads);
  declareAuxiliaries(model.problem, reduction);
  energy.add(std::move(reduction.polynomial), context.threads);
}

} // namespace

const ir::Qubo& asQubo(const ir::Qubo& model, std::optional<ir::Qubo>& storage) {
  if (!model.hasRun(Stage::Ising) && model.problem.objective.higher().empty()) return model;
  storage = model;
  toBits(*storage);
  runQuietly(quadratize, *storage, {});
  return *storage;
}

bool quadratize(ir::Qubo& model, PassContext& context) {
  const Options& options = context.options;
  const std::size_t degree = context.target.degree == Target::unlimited ? 2 : context.target.degree;
  if (model.problem.objective.listed().degree() <= degree) return false;
  context.markUsed(Option::Quadratize);
  Quadratization method = options.quadratize;
  if (!makesRuns(method)) {
    const Effort effort =
        options.optimize || method != Quadratization::Auto ? Effort::Search : Effort::Textbook;
    addAuxiliaries(model, method == Quadratization::None ? Quadratization::Auto : method, effort, context);
    return true;
  }
  refuseIfMixerKeepsRows(model, fmt::format("--quadratize {}", quadratizationNames[method]));
  context.markUsed(Option::MaxRuns);
  const Polynomial higher = model.problem.objective.takeHigherTerms();
  const std::vector<Branch> branches = findEnvelope(higher, method == Quadratization::Split, options.maxRuns);
  for (std::uint32_t index = 0; index < branches.size(); ++index) {
    ir::Qubo& run = context.forks.emplace_back(model);
    run.run = {index + 1, static_cast<std::uint32_t>(branches.size())};
    run.problem.objective.add(branches[index].polynomial, context.threads);
    Aliases fixed(run.problem.variables.size());
    for (const auto& [var, value] : branches[index].fixed) fixed.link(var, fixed.zero(), value);
    fixed.applyTo(run, context);
    addAuxiliaries(run, Quadratization::Auto, branches.size() > 16 ? Effort::Quick : Effort::Search, context);
  }
  model = std::move(context.forks.front());
  context.forks.erase(context.forks.begin());
  return true;
}

} // namespace quboc
