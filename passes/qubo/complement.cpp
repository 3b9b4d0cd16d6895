// Replaces bits by their complements, where the linear terms are too large for the target.
//
//   (a + b + c + d - 3)^2, with linear terms of -5      over a.not, b.not, c.not and d, they are 1
//
// Every state keeps its energy, and the couplings only change their signs. A linear term is what its bit
// costs from the state of all zeros, so the terms are small once that state is about feasible. Over spins
// this changes nothing.

#include "ir/algebra/coupling_statistics.h"
#include "ir/codes.h"
#include "passes/common/number_range.h"
#include "passes/common/pass.h"
#include "passes/search/quadratic_form.h"

namespace quboc {
namespace {

/// The descent settles in a few sweeps.
constexpr int complementSweeps = 12;

/// A state at which the fields exceed `bound` as little as a descent finds.
Bits stateOfSmallFields(const QuadraticForm& qubo, double bound) {
  const auto cost = [bound](double field) {
    const double over = std::max(std::abs(field) - bound, 0.0);
    return over * over;
  };
  Bits bits(qubo.size());
  std::vector<double> fields = qubo.linear;
  bool moved = true;
  for (int sweep = 0; sweep < complementSweeps && moved; ++sweep) {
    moved = false;
    for (Var var = 0; var < bits.size(); ++var) {
      const double direction = 1 - 2 * bits[var];
      double change = 0;
      qubo.forEachCoupling(var, [&](Var other, double value) {
        change += cost(fields[other] + direction * value) - cost(fields[other]);
      });
      if (change >= 0) continue;
      bits[var] ^= 1U;
      qubo.shiftFields(var, direction, fields.data());
      moved = true;
    }
  }
  return bits;
}

} // namespace

bool complement(ir::Qubo& model, PassContext& context) {
  const Energy& energy = model.problem.objective;
  if (fitsNumbers(model, context.target) || !energy.higher().empty() || !model.mixer.empty()) return false;
  const QuadraticForm qubo(energy, model.problem.variables.size());
  const Bits flips = stateOfSmallFields(qubo, energy.statistics(context.threads).range.greatest);
  const auto greatest = [](const std::vector<double>& fields) {
    return std::abs(std::ranges::max(fields, {}, [](double field) { return std::abs(field); }));
  };
  if (greatest(qubo.fields(flips)) >= greatest(qubo.linear)) return false;

  std::vector<Variable> variables = model.problem.variables;
  NameGuard names(variables);
  std::vector<Affine> images;
  for (Var var = 0; var < flips.size(); ++var) {
    images.push_back(flips[var] == 0 ? Affine{0, 1, var} : Affine{1, -1, var});
    if (flips[var] != 0) variables[var].name = names.fresh(variables[var].name + ".not");
  }
  model.substitute(std::move(variables), images, context.maxTerms(), context.threads);
  return true;
}

} // namespace quboc
