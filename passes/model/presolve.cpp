// Removes variables from the model, before its rows become penalties.
//
//   a + b <= 1, a <= b                       a = 0, by probing
//   minimize 2 a + 5 b, with a + b >= 1      b = 0, since a does the same for less
//   a feasible value 9, a bound of 7         a bit whose other value would add more than 2 to the bound is
//   fixed
//
// Probing follows from the constraints alone. The other two lose feasible points that are not optimal, so
// `--keep feasible` does without them. So does a model that keeps its integers, whose rows over bits are
// probed. The checker must accept each fixing by cost. The methods are in presolve/.
//
// For probing and dominated columns, see Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions
// in mixed integer programming", 2020. Here the reduced costs come from a Lagrangian bound, not from an LP.

#include "ir/analysis/claims.h"
#include "ir/check/checker.h"
#include "ir/support/stopwatch.h"
#include "passes/common/pass.h"
#include "passes/common/penalty_mode.h"
#include "passes/common/rows.h"
#include "passes/model/presolve/reductions.h"
#include "passes/penalty/weights/gap.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

/// A larger model is seldom helped. With few rows its bound is tight, so it may have the second number.
constexpr std::size_t presolveTerms = 50'000, presolveFewRows = 32, presolveFewRowsTerms = 5'000'000;
/// Each round needs the one before it to have removed a variable or bettered the point.
constexpr int presolveRounds = 24;
/// Probing makes holes in a square grid only if it removes more than one bit in `bitsForEachHole`.
constexpr std::size_t bitsForEachHole = 8;
/// Up to this many bits, the short search has seen about every point.
constexpr std::size_t shortSearchBits = 12;
/// A better point is only worth a longer search if a gap narrower by this factor would fix something.
constexpr int promisingGapFactor = 4;

class Presolver {
public:
  Presolver(Lowered& model, PassContext& context, bool usesObjective)
      : model_(model), context_(context), strict_(model.keep == Keep::Optima), usesObjective_(usesObjective) {
  }

  bool run() {
    const std::size_t removed = model_.removedCount();
    for (int round = 0; round < presolveRounds && model_.problem.constraints.rowCount() > 0; ++round)
      if (!fixByCost() && !probeRows(false) && !(usesObjective_ && probeRows(true)) && !probeWithinGap())
        break;
    if (model_.problem.constraints.rowCount() > 0) model_.incumbent = incumbent();
    return model_.removedCount() > removed || model_.incumbent || !model_.fixings.empty();
  }

private:
  /// The problem with all rows listed. In the model they stay compact unless something is found.
  const Problem& listed() {
    if (model_.problem.constraints.isListed()) return model_.problem;
    if (!copy_) copy_.emplace(model_.problem).constraints.listRows();
    return *copy_;
  }

  [[nodiscard]] bool isSmall() const { return model_.problem.mostTerms() <= presolveTerms; }

  /// The best point so far, over the variables that are left.
  [[nodiscard]] std::optional<std::vector<Var>> incumbent() const {
    if (!namesOn_) return {};
    std::vector<Var> bits;
    for (Var var = 0; var < model_.problem.variables.size(); ++var)
      if (namesOn_->contains(model_.problem.variables[var].name)) bits.push_back(var);
    return bits;
  }

  bool apply(const Aliases& aliases, const char* method) {
    if (aliases.eliminated() == 0) return false;
    context_.report.presolved[method] += aliases.eliminated();
    const auto countRoles = [&] {
      std::array<std::size_t, 3> counts{};
      for (const Variable& variable : model_.problem.variables)
        ++counts[static_cast<std::size_t>(variable.role)];
      return counts;
    };
    const std::array<std::size_t, 3> before = countRoles();
    copy_.reset();
    gap_.reset();
    model_.problem.constraints.listRows();
    aliases.applyTo(model_, context_);
    const std::size_t left = model_.problem.variables.size();
    runQuietly(simplify, model_, context_.options);
    if (left > model_.problem.variables.size())
      context_.report.presolved["what the rows then force"] += left - model_.problem.variables.size();
    const std::array<std::size_t, 3> after = countRoles();
    for (std::size_t role = 0; role < after.size(); ++role)
      model_.removed[role] += before[role] - after[role];
    costMayPay_ = true;
    return true;
  }

  /// A hole in a square grid doubles its weight, which a few bits less do not make up for.
  bool spoilsGrid(const Aliases& aliases) {
    const Problem& problem = model_.problem;
    if (aliases.eliminated() == 0 || aliases.eliminated() * bitsForEachHole >= problem.variables.size() ||
        problem.objective.couplingCount() == 0)
      return false;
    const Grids grids = findGrids(problem, findOneHotRows(problem));
    for (Var var = 0; var < grids.cells.size(); ++var)
      if (const std::uint32_t grid = grids.cells[var].grid; grid != Grids::none && !aliases.isRoot(var) &&
                                                            grids.all[grid].isSquare &&
                                                            !grids.all[grid].hasHoles)
        return true;
    return false;
  }

  bool probeRows(bool withDominance) {
    if (model_.problem.constraints.termCount() > presolveTerms || (withDominance && !isSmall())) return false;
    const Dominance given = withDominance ? findDominance(listed(), strict_) : Dominance();
    if (withDominance && given.fixed.empty() && given.implications.empty()) return false;
    const std::optional<Aliases> aliases = probe(listed(), given);
    if (!aliases)
      refute(model_, Origin(), "its constraints",
             "trying each variable at both values leads to a contradiction");
    return !spoilsGrid(*aliases) && apply(*aliases, withDominance ? "dominated columns" : "probing");
  }

  /// At an optimum, each row with a multiplier is close to its bound, which gives probing more to go on.
  bool probeWithinGap() {
    if (!gap_ || !isSmall()) return false;
    Problem problem = listed();
    Gap gap = *gap_;
    for (std::size_t index = 0; index < gap.cuts.size(); ++index)
      if (const Row& row = problem.constraints.rows[index]; !gap.multipliers[index].isZero())
        gap.cuts[index] = std::max(row.upper - row.lower - roomAtOptima(gap, index), Number(0));
    if (std::ranges::all_of(gap.cuts, &Number::isZero)) return false;
    makeCuts(problem.constraints, gap, 1);
    const std::optional<Aliases> aliases = probe(problem, {});
    return aliases && aliases->eliminated() > 0 && certify(problem, gap, {}) &&
           apply(*aliases, "probing within the gap");
  }

  bool fixByCost() {
    const Problem& own = model_.problem;
    if (!usesObjective_ || own.objective.linear().empty() || !std::exchange(costMayPay_, false) ||
        !(isSmall() || (own.constraints.rowCount() <= presolveFewRows && own.objective.blocks().empty() &&
                        own.mostTerms() <= presolveFewRowsTerms)))
      return false;
    const Problem& problem = listed();
    for (const std::size_t effort : {std::size_t{1}, keenSearchEffort}) {
      const std::optional<Gap>& gap = gap_ = findGap(problem, incumbent(), effort);
      if (!gap) return false;
      namesOn_.emplace();
      for (const Var var : gap->point) namesOn_->insert(problem.variables[var].name);
      const std::vector<Number> costs = reducedCosts(problem, *gap);
      if (const std::vector<Literal> fixed = fixedByCost(*gap, costs, strict_); !fixed.empty()) {
        Aliases aliases(costs.size());
        for (const auto [var, isOff] : fixed) aliases.link(var, aliases.zero(), !isOff);
        return certify(problem, *gap, fixed) && apply(aliases, "reduced cost");
      }

      if (costs.size() <= shortSearchBits || std::ranges::none_of(costs, [&](const Number& cost) {
            return cost.abs() * promisingGapFactor > gap->upper - gap->lower;
          }))
        break;
    }
    return false;
  }

  /// Records the certificate, if the checker accepts it.
  bool certify(const Problem& problem, const Gap& gap, std::span<const Literal> fixed) {
    const Stopwatch stopwatch;
    const std::string flaw = checkFixings(problem, gap, fixed, model_.keep);
    context_.report.checkSeconds += stopwatch.seconds();
    if (!flaw.empty()) {
      context_.warnings.push_back(
          model_.warning({}, "the checker rejected a certificate: " + flaw,
                         "this is a bug in quboc, so please report it; the variables stay"));
      return false;
    }
    CostFixing& record =
        model_.fixings.emplace_back(CostFixing{gap.upper / model_.scale, gap.lower / model_.scale});
    context_.report.fixingGap = {record.lower, record.upper};
    for (const Var var : gap.point) record.point.push_back(problem.variables[var].name);
    for (std::size_t row = 0; row < gap.multipliers.size(); ++row)
      if (!gap.multipliers[row].isZero())
        record.multipliers.emplace_back(problem.constraints.name(problem.constraints.rows[row]),
                                        gap.multipliers[row] / model_.scale);
    for (const auto [var, isOff] : fixed) record.fixed.emplace_back(problem.variables[var].name, !isOff);
    return true;
  }

  Lowered& model_;
  PassContext& context_;
  bool strict_, usesObjective_;
  /// False while nothing has changed since the last try.
  bool costMayPay_ = true;
  std::optional<Problem> copy_;
  /// Of the problem as it is now.
  std::optional<Gap> gap_;
  /// The best feasible point so far. Names outlast the removal of variables.
  std::optional<llvm::StringSet<>> namesOn_;
};

/// A weight that is too small may be meant as a soft constraint, so its row must not be taken as hard.
bool keepsHandWeightsProved(ir::Qubo trial, const Options& options) {
  PenaltyMode unnamed = penaltyMode(options);
  unnamed.byFamily.clear();
  if (!unnamed.hasHandWeights(trial.problem.constraints)) return true;
  runQuietly(weigh, trial, options);
  return !trial.hasCaveat(Caveat::UnprovedWeights);
}

} // namespace

bool presolve(Lowered& model, PassContext& context) {
  // Probing needs rows whose numbers are whole and whose bounds are tight.
  const bool simplified = !model.hasRun(Stage::Simplify) && simplify(model, context);
  const PenaltyMode mode = penaltyMode(context.options);
  const bool usesObjective = model.keep != Keep::Feasible && mode.aimsAtSampling() &&
                             !(context.target.holdsIntegers && model.keepsIntegers());
  if (!usesObjective || (mode.kind == PenaltyMode::Proved && !mode.hasHandWeights(model.problem.constraints)))
    return Presolver(model, context, usesObjective).run() || simplified;
  // With the user's weights, undo presolve if it removed every constraint.
  Lowered whole = model;
  Report before = context.report;
  const bool changed = Presolver(model, context, true).run() || simplified;
  if (model.removed == whole.removed) return changed;
  if (model.problem.constraints.rowCount() > 0 && keepsHandWeightsProved({model}, context.options))
    return true;
  model = std::move(whole);
  context.report = std::move(before);
  return Presolver(model, context, false).run() || simplified;
}

} // namespace quboc
