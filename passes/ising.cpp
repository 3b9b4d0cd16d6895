// Changes from bits to spins, by x = (s + 1) / 2. Every state keeps its energy.
//
//   4 a b - 2 a      a b + b, over spins

#include "passes/pass.h"

namespace quboc {
namespace {

void changeDomain(Model& model, Domain domain, const Number& factor, const Number& shift,
                  std::size_t maxTerms, int threads) {
  std::vector<Variable> variables;
  std::vector<Affine> images;
  for (const Variable& variable : model.problem.variables) {
    images.push_back({shift, factor, static_cast<Var>(variables.size())});
    variables.push_back(
        {.name = variable.name, .domain = domain, .role = variable.role, .line = variable.line});
  }
  model.substitute(std::move(variables), images, maxTerms, threads);
}

} // namespace

void toIsing(Model& model, PassContext& context) {
  const Number half = Number(1) / 2;
  changeDomain(model, Domain::Spin, half, half, context.maxTerms(), context.threads);
}

void toBits(Model& model) {
  std::erase(model.passesDone, "fit");
  const Number factor = std::exchange(model.deviceFactor, 1);
  model.problem.objective.multiplyBy(1 / factor);
  model.scale = model.scale / factor;
  if (std::erase(model.passesDone, "ising") > 0) changeDomain(model, Domain::Binary, 2, -1, SIZE_MAX, 1);
}

} // namespace quboc
