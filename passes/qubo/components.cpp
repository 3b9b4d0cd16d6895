// Splits the QUBO into its connected components, each a model of its own.
//
//   a b - c d + 3      a b + 3, and -c d
//
// No term joins two of them, so their ground states combine freely. The first keeps the offset and the fixed
// variables. The user's objective and constraints span all of them, so each holds only its own variables as
// its source.

#include "passes/common/pass.h"

namespace quboc {

bool splitComponents(ir::Qubo& model, PassContext& context) {
  const std::vector<std::vector<Var>>& components = context.analyses.components(model);
  if (components.size() < 2) return false;
  refuseIfMixerKeepsRows(model, "--split-components");
  context.markUsed(Option::SplitComponents);
  const auto count = static_cast<std::uint32_t>(components.size());
  std::vector<ir::Qubo> parts;
  std::vector<Source> sources(count);
  // For each variable, its component and its number there.
  std::vector<std::pair<std::uint32_t, Var>> places(model.problem.variables.size());
  for (std::uint32_t index = 0; index < count; ++index) {
    ir::Qubo& part = parts.emplace_back(ir::Qubo{{.passesDone = model.passesDone,
                                                  .options = model.options,
                                                  .keep = model.keep,
                                                  .scale = model.scale,
                                                  .caveats = model.caveats,
                                                  .objectiveError = model.objectiveError}});
    part.run = model.run;
    part.component = {index + 1, count};
    for (const Var var : components[index])
      places[var] = {index, part.problem.add(model.problem.variables[var])};
    sources[index].sense = model.source->sense;
    sources[index].file = model.source->file;
  }
  std::vector<Var> vars;
  const auto moveTerm = [&](const Term& term, Polynomial& target) {
    vars.clear();
    for (const Var var : term.monomial.vars()) vars.push_back(places[var].second);
    target.add(Monomial(vars), term.coefficient);
  };
  std::vector<Polynomial> energies(count);
  energies[0].constant = model.problem.objective.constant();
  model.problem.objective.forEachTerm(
      [&](const Term& term) { moveTerm(term, energies[places[term.monomial.vars()[0]].first]); });
  for (Var var = 0; var < model.decoder.size(); ++var) {
    if (model.source->variables[var].domain == Domain::Derived) continue;
    const Decoder::Value value = model.decoder[var];
    const std::uint32_t index = value.terms.empty() ? 0 : places[value.terms[0].monomial.first()].first;
    sources[index].add(model.source->variables[var]);
    Polynomial moved{value.constant, {}};
    for (const Term& term : value.terms) moveTerm(term, moved);
    parts[index].decoder.add(moved);
  }
  for (std::uint32_t index = 0; index < count; ++index) {
    parts[index].problem.objective = Energy(std::move(energies[index]));
    parts[index].source = std::make_shared<Source>(std::move(sources[index]));
  }
  parts[0].problem.constraints = std::move(model.problem.constraints);
  parts[0].penalties = std::move(model.penalties);
  parts[0].proof = std::move(model.proof);
  parts[0].removed = model.removed;
  model = std::move(parts[0]);
  context.forks.assign(std::move_iterator(parts.begin() + 1), std::move_iterator(parts.end()));
  return true;
}

} // namespace quboc
