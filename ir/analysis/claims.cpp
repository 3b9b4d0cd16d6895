#include "ir/analysis/claims.h"

namespace quboc {
namespace {

bool hasAssumedGrid(const Lowered& model) {
  return std::ranges::any_of(model.source->variables,
                             [](const Variable& each) { return each.values && each.values->isStepAssumed; });
}

/// A grid can leave a constant of an objective that varies between its points.
bool hasNoObjective(const Lowered& model) {
  const Problem& source = *model.source;
  return source.objective.isConstant() && (source.objectiveOrigin.place.line == 0 || !hasAssumedGrid(model));
}

/// Files of earlier releases add ranked objectives in doubles, in which the later ones drown.
bool hasBlurredRanks(const Source& source) {
  return !source.readout.laterObjectives.empty() &&
         hasApproximateCoefficient(source.objective.listed().terms);
}

} // namespace

bool groundStatesDecide(const Lowered& model) {
  // Wide numbers trouble only the doubles of a search, and with no variable left there is none.
  return std::ranges::all_of(model.caveats, [&](const Caveat& caveat) {
    return caveat.kind == Caveat::WideNumbers && model.problem.variables.empty();
  });
}

Claim claimOf(AnyStage any, Evidence evidence, bool isFeasible) {
  const Lowered& model = *any;
  const Outcome unproved = isFeasible ? Outcome::Feasible : Outcome::Unknown;
  // A component has some of the variables, and no constraints.
  if (any.component().count > 1) return {Outcome::Unknown};
  if (isFeasible && hasNoObjective(model)) return {Outcome::Optimal};
  const bool hasOneState =
      model.problem.variables.empty() && model.hasRun(Stage::Penalize) && any.run().count == 1;
  if (evidence == Evidence::Samples && !(hasOneState && isFeasible)) return {unproved};
  if (evidence != Evidence::AllPoints && !groundStatesDecide(model)) return {unproved};
  if (hasAssumedGrid(model))
    return {unproved, isFeasible ? "a better solution may lie between the steps of the reals"
                                 : "a feasible solution may lie between the steps of the reals"};
  if (!isFeasible) return {Outcome::Infeasible};
  if (hasBlurredRanks(*model.source))
    return {unproved, "this file holds the later objectives to too few digits, so compile its model again"};
  return {Outcome::Optimal};
}

void refute(const Lowered& model, const Origin& origin, std::string_view subject, const std::string& note) {
  if (model.hasCaveat(Caveat::RoundedRows) || model.hasCaveat(Caveat::TightenedRows))
    model.fail(origin, fmt::format("{} cannot hold once the constraints are rounded", subject),
               fmt::format("the model itself may be feasible: raise {}",
                           model.hasRun(Stage::Coarsen) ? "--bits" : "--precision"));
  if (hasAssumedGrid(model))
    model.fail(origin, fmt::format("{} cannot hold once the reals are on their grid", subject),
               "the model itself may be feasible: give a finer --step");
  fail(Status::Infeasible,
       Diagnostic::error(model.span(origin), fmt::format("the model is infeasible: {} cannot hold", subject),
                         note));
}

void refuteBounds(const SourceFile& file, std::size_t offset, std::string_view reason) {
  fail(Status::Infeasible,
       Diagnostic::error(file.span(offset), fmt::format("the model is infeasible: {}", reason)));
}

} // namespace quboc
