// Raises the weights of rows that are softer than their neighbours, and applies the multiples of `--penalty`.
//
//   a + b == 1 at the weight 2, beside 9 a + 8 b + 7 c <= 15 at 5      the first is raised to 160
//
// An annealer freezes the stiff rows first, and a soft row on the same bits then never gets its turn. A row's
// stiffness at a bit is what one flip of it costs from a state that meets the row. A larger weight stays
// proved.

#include "ir/check/checker.h"
#include "ir/support/parallel.h"
#include "passes/common/number_range.h"
#include "passes/penalty/pair_weights.h"
#include "passes/penalty/rounding.h"
#include "passes/penalty/weights/rules.h"

#include <cmath>

namespace quboc {
namespace {

/// A row is raised only if it is softer by this factor, which leaves rows of one kind as they are.
constexpr double balancedRatio = 1.5;
/// A row with slack is raised by this much more, since mending it takes its slack bits a few flips too.
constexpr double slackRowMargin = 2;
/// Raising a row can leave one of its other neighbours too soft in turn.
constexpr int balanceRounds = 2;
/// Balancing raises no coefficient past this, which leaves room below 2^53 for several to add up.
constexpr double balancedCoefficient = 1e14;

class Balancer {
public:
  Balancer(ir::Qubo& model, PassContext& context)
      : model_(model), constraints_(model.problem.constraints), context_(context) {}

  /// Returns whether it raised any weight.
  bool run() {
    if (constraints_.rows.empty()) return false;
    // A clause of two bits holds no bit in place, so it only follows the other rows.
    std::vector<bool> isRaised(constraints_.rows.size());
    for (int round = 0; round < balanceRounds; ++round) {
      findStiffest();
      const std::vector<std::uint32_t> raised = raiseRows(false);
      for (const std::uint32_t index : raised) isRaised[index] = true;
      if (raised.empty()) break;
      if (round + 1 == balanceRounds) findStiffest();
    }
    for (std::size_t index = 0; index < isRaised.size(); ++index)
      if (Row& row = constraints_.rows[index]; isRaised[index] && row.upper - row.lower > 1)
        multiply(row, slackRowMargin);
    const auto stiffnessAt = [&](Var var) { return stiffest_[var].value; };
    if (hasSoftPair(model_, stiffnessAt, greatest_, balancedRatio)) model_.listRows();
    return !raiseRows(true).empty() || std::ranges::count(isRaised, true) > 0;
  }

private:
  /// Of the rows on one bit.
  struct Stiffest {
    double value = 0;
    std::uint32_t family = 0;
  };

  /// Each with the family that it is against.
  using Ratios = std::vector<std::pair<double, std::uint32_t>>;

  [[nodiscard]] bool isClause(const Row& row) const { return isPairClause(constraints_.terms(row), row); }

  [[nodiscard]] double stiffnessOf(const Row& row, const Term& term) const {
    const double size = std::abs(term.coefficient.toDouble());
    return row.weight.toDouble() * (row.form == Form::Direct || isClause(row)
                                        ? size
                                        : size * size / (row.lower == row.upper ? 1 : 2));
  }

  void findStiffest() {
    stiffest_.clear();
    stiffest_.resize(model_.problem.variables.size());
    for (const Row& row : constraints_.rows) {
      if (isClause(row) || row.form == Form::Parabola) continue;
      for (const Term& term : constraints_.terms(row)) {
        // A product is off wherever one of its bits is, so it does not hold the others.
        if (!term.monomial.isLinear()) continue;
        Stiffest& known = stiffest_[term.monomial.first()];
        const double own = stiffnessOf(row, term);
        if (own > known.value) known = {own, row.family};
        greatest_ = std::max(greatest_, own);
      }
    }
  }

  /// Either the clauses or the other rows. Returns those that it has raised.
  std::vector<std::uint32_t> raiseRows(bool clauses) {
    std::vector<std::optional<std::uint32_t>> against(constraints_.rows.size());
    parallelRanges(against.size(), context_.threads, [&](std::size_t begin, std::size_t end) {
      Ratios ratios;
      for (std::size_t index = begin; index < end; ++index)
        if (Row& row = constraints_.rows[index]; isClause(row) == clauses)
          against[index] = raise(row, ratios);
    });
    std::vector<std::uint32_t> raised;
    for (std::uint32_t index = 0; index < against.size(); ++index) {
      if (const std::optional<std::uint32_t> family = against[index]) {
        raised.push_back(index);
        context_.report.stifferFamilies.try_emplace(constraints_.rows[index].family, *family);
      }
    }
    return raised;
  }

  /// By the median over its bits. Returns the family that it was raised against.
  std::optional<std::uint32_t> raise(Row& row, Ratios& ratios) const {
    if (!isProof(row.rule)) return {};
    ratios.clear();
    for (const Term& term : constraints_.terms(row)) {
      const double own = stiffnessOf(row, term);
      for (const Var var : term.monomial.vars())
        ratios.emplace_back(stiffest_[var].value / own, stiffest_[var].family);
    }
    if (std::ranges::all_of(ratios, [](const auto& ratio) { return ratio.first <= balancedRatio; }))
      return {};
    const auto median = ratios.begin() + (std::ssize(ratios) - 1) / 2;
    std::nth_element(ratios.begin(), median, ratios.end());
    if (median->first <= balancedRatio || !multiply(row, median->first)) return {};
    return median->second;
  }

  /// As far as doubles still hold the penalty.
  bool multiply(Row& row, double factor) const {
    const double widest = widestCoefficient(constraints_.terms(row), row.lower.toDouble(),
                                            (row.upper - row.lower).toDouble(), true);
    const double weight = std::floor(
        std::min(row.weight.toDouble() * factor + 1e-6, balancedCoefficient / std::max(widest, 1.0)));
    if (!(weight > row.weight.toDouble())) return false;
    row.weight = Number::exactly(weight);
    return true;
  }

  ir::Qubo& model_;
  Constraints& constraints_;
  PassContext& context_;
  LargeVector<Stiffest> stiffest_;
  double greatest_ = 0;
};

void applyMultiples(ir::Qubo& model, const PenaltyMode& mode, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const auto multipleOf = [&](const Row& row) {
    return mode.settingOf(constraints.families[row.family]).multiple;
  };
  if (!sharePairWeights(model, multipleOf)) model.listRows();
  const auto forEachRow = [&](auto visit) {
    constraints.forEachRow([&](Row& row) {
      if (const Number multiple = multipleOf(row); !multiple.isZero()) visit(row, multiple);
    });
  };
  Number finer = 1;
  forEachRow([&](const Row& row, const Number& multiple) {
    finer = lcm(finer, (row.weight * multiple).denominator());
  });
  model.refineUnit(finer);
  forEachRow([&](Row& row, const Number& multiple) {
    row.weight *= multiple;
    row.rule = Rule::Given;
    context.markUsed(Option::Penalty);
  });
  warnOfLowWeights(model, context);
}

/// `coarsen` has made room for the least weights only, so larger ones must be tried first.
bool raiseWeights(ir::Qubo& model, const PenaltyMode& mode, PassContext& context) {
  if (!context.target.isNarrow()) return Balancer(model, context).run();
  ir::Qubo raised = model;
  Warnings warnings;
  Report report;
  PassContext quiet{context.options, warnings, report, context.threads, context.target};
  if (!Balancer(raised, quiet).run()) return false;
  if (mode.hasMultiples()) applyMultiples(raised, mode, quiet);
  return fitsNumbers(context.finishTrial(Parts(std::move(raised)), context.options, context.target),
                     context.target) &&
         Balancer(model, context).run();
}

} // namespace

bool balance(ir::Qubo& model, PassContext& context) {
  const PenaltyMode mode = penaltyMode(context.options);
  const bool raised = balancesWeights(context.options) && raiseWeights(model, mode, context);
  if (mode.hasMultiples()) applyMultiples(model, mode, context);
  if (model.isExact() && !model.proof.isEmpty())
    requireAccepted(checkWeights(model.problem, model.proof), model, context);
  return raised || mode.hasMultiples();
}

} // namespace quboc
