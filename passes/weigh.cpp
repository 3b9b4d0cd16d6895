// Chooses the weight of each constraint.
//
// A violated row has a penalty of at least 1, so a weight above the objective's whole range puts every
// infeasible state above every feasible one.

#include "passes/pass.h"
#include "passes/penalty_mode.h"

namespace quboc {

void weigh(Model& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const auto [low, high] = termwiseRange(model.problem.objective.terms);
  const PenaltyMode mode = penaltyMode(context.options);
  for (Row& row : constraints.rows) {
    const Family& family = constraints.families[row.family];
    const Number given = (family.penalty.isZero() ? mode.weight : family.penalty) * model.scale;
    row.weight = given.isZero() ? high - low + 1 : given;
    row.rule = given.isZero() ? Rule::Range : Rule::Given;
    if (row.weight <= high - low)
      giveUpExactness(model, context, family.origin, "a weight given by hand is below the proved one");
  }
}

} // namespace quboc
