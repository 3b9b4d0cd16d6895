#include "passes/common/domains.h"

namespace quboc {

void changeDomain(Lowered& model, Domain domain, std::size_t maxTerms, int threads) {
  const Number half = Number(1) / 2;
  const Affine changed = domain == Domain::Spin ? Affine{half, half} : Affine{-1, 2}, same{0, 1};
  std::vector<Variable> variables;
  LargeVector<Affine> images;
  images.reserve(model.problem.variables.size());
  reserveLarge(variables, model.problem.variables.size());
  for (Variable& variable : model.problem.variables) {
    images.emplace_back(variable.domain == domain ? same : changed).var = static_cast<Var>(variables.size());
    variables.push_back(
        {.name = std::move(variable.name), .domain = domain, .role = variable.role, .line = variable.line});
  }
  model.substitute(std::move(variables), images, maxTerms, threads);
}

bool shouldMergeSquares(const Problem& problem, std::span<const Polynomial> images, std::size_t maxTerms) {
  const Blocks& blocks = problem.objective.blocks();
  double before = 0, after = 0;
  for (const Square& square : blocks.squares) {
    double size = 0;
    for (const Term& term : blocks.terms(square))
      size += static_cast<double>(images[term.monomial.first()].terms.size());
    if (size <= square.size) continue;
    before += square.size * (square.size - 1.0) / 2;
    after += size * (size - 1) / 2;
  }
  return after > static_cast<double>(maxTerms) ||
         (before > 0 && before > 2.0 * static_cast<double>(problem.objective.couplingCount()));
}

void undoFit(ir::Qubo& model) {
  model.passesDone.erase(Stage::Fit);
  model.passesDone.erase(Stage::Whole);
  model.scaleForDevice(1 / model.deviceFactor);
}

void toBits(ir::Qubo& model) {
  undoFit(model);
  if (model.hasRun(Stage::Reference)) {
    std::vector<Variable> others(model.problem.variables.begin(), model.problem.variables.end() - 1);
    std::vector<Affine> images;
    for (Var var = 0; var < others.size(); ++var) images.push_back({0, 1, var});
    images.push_back({1, 0});
    model.substitute(std::move(others), images, SIZE_MAX, 1);
    model.passesDone.erase(Stage::Reference);
  }
  if (model.hasRun(Stage::Ising)) changeDomain(model, Domain::Binary, SIZE_MAX, 1);
  model.passesDone.erase(Stage::Ising);
}

} // namespace quboc
