#include "passes/penalty/tuning/tuning.h"

#include "passes/common/rows.h"
#include "passes/penalty/coarse_rows.h"
#include "passes/penalty/rounding.h"

#include <cmath>

namespace quboc {
namespace {

Number nearestWhole(double value) { return Number::exactly(std::round(value)); }

class TuningWriter {
public:
  TuningWriter(ir::Qubo& model, const Tuning& tuning)
      : constraints_(model.problem.constraints), tuning_(tuning), unit_(tuning.unit.toDouble()) {}

  /// For each row that is kept, in the units of the energy.
  std::vector<Number> multipliers;
  /// The linear parts of the rows without slack, in the units of the energy.
  Polynomial tilt;
  bool hasRoundedRows = false;

  /// Returns whether the row is kept.
  bool write(Row& row, Tuning::Setting setting) {
    if (setting.form == TunedForm::Dropped) return false;
    if (row.rule == Rule::Given || row.form == Form::Parabola) {
      row.weight = std::max((row.weight * tuning_.unit).round(), Number(1));
      multipliers.emplace_back();
      return true;
    }
    row.rule = Rule::Tuned;
    setting.weight *= unit_;
    setting.multiplier *= unit_;
    if (setting.multiplier > 0)
      row.lower += setting.cut;
    else
      row.upper -= setting.cut;
    const bool isTooFine = tuning_.isCoarse && setting.weight < 0.75 && row.form == Form::Open &&
                           greatestMagnitude(constraints_.terms(row)) > 1;
    if (isTooFine && row.lower == row.upper)
      setting = {TunedForm::NoSlack, setting.weight, setting.multiplier, row.upper.toDouble()};
    if (setting.form == TunedForm::NoSlack) return writeWithoutSlack(row, setting);
    if (isTooFine && !roundForSlack(row, setting)) return false;
    row.weight = std::max(nearestWhole(setting.weight), Number(1));
    multipliers.push_back(nearestWhole(setting.multiplier));
    return true;
  }

  /// The forms of slack go by family, but a plain row of two values needs none.
  void chooseSlack(Row& row, TunedForm form, const Options& options) {
    Family& family = constraints_.families[row.family];
    if (row.form != Form::Open || row.lower == row.upper || slackOf(family, options) != Encoding::Default)
      return;
    if (form != TunedForm::Plain)
      pricedFamilies_.emplace_back(row.family, form == TunedForm::CappedSlack);
    else if (row.upper - row.lower == 1)
      row.form = Form::TwoValue;
  }
  void finishSlack() {
    for (const auto& [family, isCapped] : pricedFamilies_) {
      constraints_.families[family].slack = Encoding::Binary;
      constraints_.families[family].capsSlack = isCapped;
    }
  }

private:
  bool roundForSlack(Row& row, Tuning::Setting& setting) {
    const Terms terms = constraints_.terms(row);
    const double levels = greatestMagnitude(terms).toDouble() * std::sqrt(setting.weight);
    const std::optional<CoarseRow> coarse =
        roundSafely(terms, row, std::max<std::int64_t>(std::llround(levels), 1));
    if (!coarse) return true;
    hasRoundedRows = true;
    row.lower = coarse->lower;
    row.upper = coarse->upper;
    constraints_.assign(row, coarse->left);
    const auto [low, high] = termwiseRange(coarse->left.terms);
    row.lower = std::max(row.lower, low);
    row.upper = std::min(row.upper, high);
    setting.weight /= std::pow(coarse->factor.toDouble(), 2);
    setting.multiplier /= coarse->factor.toDouble();
    return row.lower > low || row.upper < high;
  }

  /// The square may be of a rounded row. The linear part makes up for that at a point where the row is at its
  /// anchor, with all its terms alike.
  bool writeWithoutSlack(Row& row, const Tuning::Setting& setting) {
    const Terms terms = constraints_.terms(row);
    row.weight = std::max(nearestWhole(setting.weight), Number(1));
    const double factor =
        tuning_.isCoarse && setting.weight < 2 ? std::sqrt(setting.weight / row.weight.toDouble()) : 1;
    const bool isRounded = factor != 1 && (setting.weight < 0.75 || greatestMagnitude(terms) > 4);
    Polynomial squared;
    for (const auto& [monomial, coefficient] : terms)
      if (const Number near = isRounded ? nearestWhole(coefficient.toDouble() * factor) : coefficient;
          !near.isZero())
        squared.add(monomial, near);
    const auto [low, high] = termwiseRange(terms);
    const auto [newLow, newHigh] = termwiseRange(squared.terms);
    const double anchor = newLow.toDouble() +
                          (setting.anchor - low.toDouble()) * ((newHigh - newLow) / (high - low)).toDouble();
    const double drift = 2 * row.weight.toDouble() * (std::round(anchor) - anchor);
    const auto addTilt = [&](Terms sum, double level, double slope) {
      for (const auto& [monomial, coefficient] : sum)
        tilt.add(monomial, fine(coefficient.toDouble() * slope));
      tilt.constant -= fine(level * slope);
    };
    addTilt(terms, setting.anchor, setting.multiplier);
    addTilt(squared.terms, anchor, drift);
    if (squared.terms.empty()) return false;
    row.lower = row.upper = nearestWhole(anchor);
    row.form = Form::Parabola;
    constraints_.assign(row, squared);
    multipliers.emplace_back();
    return true;
  }

  /// A coarse objective is rounded once, after all that is added to it.
  [[nodiscard]] Number fine(double value) const {
    return tuning_.isCoarse ? nearestWhole(16 * value) / 16 : nearestWhole(value);
  }

  Constraints& constraints_;
  const Tuning& tuning_;
  double unit_;
  std::vector<std::pair<std::uint32_t, bool>> pricedFamilies_;
};

} // namespace

void applyTuning(ir::Qubo& model, const Tuning& tuning, PassContext& context) {
  model.listRows();
  if (tuning.rows.empty() && !tuning.isCoarse) return;
  model.proof = {};
  Constraints& constraints = model.problem.constraints;
  TuningWriter writer(model, tuning);
  std::size_t next = 0;
  bool shiftsEnergies = model.hasRun(Stage::Parabola);
  keepRows(constraints, [&](Row& row) {
    const Tuning::Setting& setting = tuning.rows[next++];
    const bool isKept = writer.write(row, setting);
    if (isKept) writer.chooseSlack(row, setting.form, context.options);
    shiftsEnergies = shiftsEnergies || !isKept || row.form == Form::Parabola;
    return isKept;
  });
  writer.finishSlack();
  giveUpExactness(
      model, context, {}, {Caveat::UnprovedWeights, "the weights are tuned for sampling, and not proved"},
      shiftsEnergies || tuning.isCoarse
          ? "judge the samples with decode, and not by their energies"
          : "a ground state that is feasible is still optimal, provided that its energy is its objective; "
            "decode the infeasible samples with --repair");
  if (writer.hasRoundedRows) giveUpExactness(model, context, {}, roundedRowsCaveat());

  Energy& objective = model.problem.objective;
  if (tuning.centring) objective.add(*tuning.centring, 1);
  objective.multiplyBy(tuning.unit);
  model.scale *= tuning.unit;
  objective.add(std::move(writer.tilt), 1);
  if (tuning.isCoarse) roundObjective(model, context, 1);

  context.report.usedOptions |= runQuietly(addSlack, model, context.options).usedOptions;
  Polynomial priced;
  for (std::size_t index = 0; index < writer.multipliers.size(); ++index)
    if (const Row& row = constraints.rows[index];
        row.form == Form::Square && !writer.multipliers[index].isZero())
      priced.add(Polynomial::of(constraints.terms(row), -row.upper), writer.multipliers[index]);
  objective.add(std::move(priced), 1);
  // The rows have gained their slack.
  context.mixerPlan.reset();
}

} // namespace quboc
