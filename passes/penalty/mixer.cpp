// Hands the rows that a QAOA mixer can keep to the circuit, which needs no penalty and no slack for them.
//
//   a + b + c == 1      mixer count 1..1 { a b c }
//
// Staying where a row holds is as good as an infinite weight, and a larger weight never harms a proof. So the
// other rows keep their weights. A kept row of one or two values still leaves its penalty in the energy,
// where it is zero at every state of the circuit, so that the QUBO stays exact for any sampler. A wider row
// has no such penalty without slack.
//
// The method is the alternating operator ansatz: Hadfield et al., "From the quantum approximate optimization
// algorithm to a quantum alternating operator ansatz", 2019.

#include "passes/common/pass.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

void addCountPenalty(const CountRow& row, const Number& weight, const Algebra& algebra, Polynomial& energy) {
  Polynomial aboveLower{-static_cast<std::int64_t>(row.lower), {}};
  for (const auto& [var, negated] : row.literals) {
    aboveLower.add(Monomial(var), negated ? -1 : 1);
    aboveLower.constant += negated ? 1 : 0;
  }
  Polynomial aboveUpper = aboveLower;
  aboveUpper.constant -= static_cast<std::int64_t>(row.upper - row.lower);
  energy.add(algebra.multiply(aboveLower, aboveUpper), row.upper > row.lower ? weight / 2 : weight);
  algebra.checkSize(static_cast<double>(energy.terms.size()));
}

/// The rows that one constraint lowers to share its name, which must not read as kept while one of them is
/// not.
void markPartlyKept(std::span<MixerGroup> groups, const Constraints& penalized) {
  llvm::StringSet<> names;
  for (const Row& row : penalized.rows) names.insert(penalized.name(row));
  for (MixerGroup& group : groups)
    for (std::string& name : group.rows)
      if (names.contains(name)) name += "[part]";
}

template <typename List> void eraseMarked(List& list, const std::vector<bool>& isMarked) {
  List others;
  for (std::size_t index = 0; index < list.size(); ++index)
    if (!isMarked[index]) others.push_back(std::move(list[index]));
  list = std::move(others);
}

} // namespace

const MixerPlan& mixerPlanOf(const Problem& problem, PassContext& context) {
  if (context.mixerPlan) return *context.mixerPlan;
  if (problem.constraints.isListed()) return context.mixerPlan.emplace(planMixer(problem));
  Problem listed = problem;
  listed.constraints.listRows();
  return context.mixerPlan.emplace(planMixer(listed));
}

void refuseIfMixerKeepsRows(const ir::Qubo& model, std::string_view flag) {
  if (!model.mixer.empty())
    fail(Status::BadUsage, fmt::format("{} cannot be combined with --mixer constraints", flag));
}

bool chooseMixer(ir::Qubo& model, PassContext& context) {
  model.listRows();
  Constraints& constraints = model.problem.constraints;
  MixerPlan plan = mixerPlanOf(model.problem, context);
  if (plan.kept.empty()) return false;
  const Algebra algebra{model.problem.variables, context.maxTerms(), context.threads};
  Polynomial penalties;
  for (const CountRow& count : plan.kept) {
    const Row& row = constraints.rows[count.row];
    if (count.upper - count.lower <= 1)
      model.at(constraints.origin(row), [&] { addCountPenalty(count, row.weight, algebra, penalties); });
    else if (!model.hasCaveat(Caveat::NeedsMixer))
      model.caveats.push_back(
          {Caveat::NeedsMixer,
           fmt::format("constraint {} has no penalty, and only a circuit's mixer keeps it",
                       quoteForMessage(constraints.name(row)))});
  }
  model.problem.objective.add(std::move(penalties), context.threads);

  const std::vector<bool> isKept = plan.keptAmong(constraints.rows.size());
  eraseMarked(constraints.rows, isKept);
  eraseMarked(model.proof.certificates, isKept);
  if (std::optional<Gap>& gap = model.proof.gap) {
    eraseMarked(gap->multipliers, isKept);
    eraseMarked(gap->cuts, isKept);
  }
  if (constraints.rows.empty()) model.proof = {};
  markPartlyKept(plan.groups, constraints);
  model.mixer = std::move(plan.groups);
  return true;
}

} // namespace quboc
