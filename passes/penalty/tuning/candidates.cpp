#include "passes/penalty/tuning/candidates.h"

#include "passes/common/number_range.h"
#include "passes/common/rows.h"
#include "passes/penalty/centring.h"

#include <cmath>

namespace quboc {
namespace {

/// The compiles that may go into finding the unit at which a candidate fills the target's numbers.
constexpr int fittingTrials = 5;
/// A centred objective itself wants bits on, so too few need less of a penalty than too many.
constexpr double centredTilt = 0.6;

/// With four significant bits, so that products stay short. From 4 on it is whole, and rounds no objective.
Number shortUnit(double unit) {
  if (unit >= 4) return Number::exactly(std::floor(unit));
  const int shift = 4 - std::ilogb(unit);
  return Number::exactly(std::floor(std::ldexp(unit, shift))) / Number(2).pow(shift);
}

} // namespace

CandidateSpace::CandidateSpace(ir::Qubo model, const PassContext& context, Judge& judge)
    : model_(std::move(model)), options_(context.options), target_(context.target),
      finishTrial_(context.finishTrial), judge_(judge) {
  model_.listRows();
  const Problem& problem = model_.problem;
  kinds = findRowKinds(problem.constraints);
  gap_ = model_.proof.gap ? model_.proof.gap : findGap(problem, {}, keenSearchEffort);
  plainTerm_ = std::max(rootMeanSquare(problem.objective.expanded().terms), 1.0);
  for (const Row& row : problem.constraints.rows)
    steps_.push_back(rootMeanSquare(problem.constraints.terms(row)));
  if (const std::vector<bool> isOneHot = findOneHotRows(problem); std::ranges::count(isOneHot, true) > 0) {
    if (Centring centring = centre(problem, isOneHot);
        centring.typicalField > 0 && !centring.shift.terms.empty()) {
      centring.shift.multiplyBy(1 / centring.unit);
      centring_ = std::make_shared<Polynomial>(std::move(centring.shift));
      centringUnit_ = centring.unit;
      centredTerm_ = centring.typicalField;
    }
  }
  if (target_.isNarrow()) limit_ = static_cast<double>(target_.greatestWhole());
  if (target_.resolution > 0 && options_.tune)
    limit_ = std::min<double>(target_.resolution, isCoarse() ? limit_ : HUGE_VAL);
  // Trials need one part, and only the passes that bear on its numbers.
  options_.presolve = target_.takesComponents = target_.enforcesGroups = false;
  if (makesRuns(options_.quadratize)) options_.quadratize = Quadratization::Auto;
}

bool CandidateSpace::hasMultipliers() const {
  return gap_ && !std::ranges::all_of(gap_->multipliers, &Number::isZero);
}

Encoding CandidateSpace::namedSlack(const RowKind& kind) const {
  const Constraints& constraints = model_.problem.constraints;
  for (const std::uint32_t row : kind.rows)
    if (const Encoding named = slackOf(constraints.families[constraints.rows[row].family], options_);
        named != Encoding::Default)
      return named;
  return Encoding::Default;
}

Candidate CandidateSpace::start(const Candidate::OfKind& inequalities, bool centres) const {
  Candidate candidate{.kinds = std::vector<Candidate::OfKind>(kinds.size()),
                      .rows = std::vector<Candidate::OfRow>(steps_.size()),
                      .centres = centres};
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    Candidate::OfKind setting;
    if (kinds[kind].shape == RowKind::Equality && centres) setting.tilt = centredTilt;
    if (kinds[kind].shape == RowKind::Inequality) {
      const Encoding named = namedSlack(kinds[kind]);
      if (named == Encoding::None)
        setting = withoutSlack;
      else if (named == Encoding::Default || inequalities.form != TunedForm::NoSlack)
        setting = inequalities;
    }
    changeForm(candidate, kind, setting);
  }
  return candidate;
}

void CandidateSpace::changeForm(Candidate& candidate, std::size_t kind, Candidate::OfKind setting) const {
  const Constraints& constraints = model_.problem.constraints;
  const auto isPriced = [&](std::uint32_t row) { return gap_ && !gap_->multipliers[row].isZero(); };
  if (setting.form != TunedForm::NoSlack && std::ranges::none_of(kinds[kind].rows, isPriced))
    setting.isSoft = false;
  candidate.kinds[kind] = setting;
  std::vector<Number> point(model_.problem.variables.size());
  for (const Var var : gap_ ? gap_->point : std::vector<Var>()) point[var] = 1;
  for (const std::uint32_t index : kinds[kind].rows) {
    const Row& row = constraints.rows[index];
    // Centring has taken out most of what the multipliers of the equalities would.
    const double multiplier =
        gap_ && (!candidate.centres || row.lower != row.upper) ? gap_->multipliers[index].toDouble() : 0;
    const Number anchor = multiplier != 0 ? (multiplier > 0 ? row.upper : row.lower)
                          : gap_          ? evaluate(constraints.terms(row), point)
                                          : (row.lower + row.upper) / 2;
    candidate.rows[index] = {multiplier, anchor.toDouble()};
  }
}

double CandidateSpace::weightOf(const Candidate& candidate, std::size_t kind, std::uint32_t row) const {
  return std::exp2(candidate.kinds[kind].strength + candidate.rows[row].strength) * typicalTerm(candidate) /
         (steps_[row] * steps_[row]);
}

Tuning CandidateSpace::tuningOf(const Candidate& candidate) const {
  const Constraints& constraints = model_.problem.constraints;
  Tuning tuning{std::vector<Tuning::Setting>(steps_.size()), candidate.centres ? centring_ : nullptr};
  double least = HUGE_VAL, leastExact = HUGE_VAL;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    const auto& [form, strength, tilt, pull, isSoft] = candidate.kinds[kind];
    const RowKind::Shape shape = kinds[kind].shape;
    for (const std::uint32_t index : kinds[kind].rows) {
      const Row& row = constraints.rows[index];
      const Candidate::OfRow& learnt = candidate.rows[index];
      Tuning::Setting& setting =
          tuning.rows[index] = {form, weightOf(candidate, kind, index), 0, learnt.anchor};
      if (shape != RowKind::Fixed && form != TunedForm::Dropped) {
        least = std::min(least, setting.weight);
        if (form != TunedForm::NoSlack) leastExact = std::min(leastExact, setting.weight);
      }
      const double push = tilt * setting.weight * steps_[index];
      if (shape == RowKind::Equality) {
        setting.multiplier = learnt.multiplier + (row.upper < 0 ? -push : push);
      } else if (form == TunedForm::NoSlack) {
        setting.multiplier = learnt.multiplier + (learnt.multiplier > 0   ? push
                                                  : learnt.multiplier < 0 ? -push
                                                                          : 0);
      } else if (shape == RowKind::Inequality && form != TunedForm::Plain && gap_ &&
                 !gap_->multipliers[index].isZero()) {
        setting.multiplier = pull * learnt.multiplier;
        // At an optimum, such a row is close to its bound.
        if (model_.keep != Keep::Feasible)
          setting.cut = std::max(row.upper - row.lower - roomAtOptima(*gap_, index), Number(0));
      }
    }
  }
  tuning.unit = std::max(unitForWeight(std::min(2 * least, 8.0)), candidate.centres ? centringUnit_ : 1);
  // No row is rounded unless the target needs that.
  if (const double unit = std::max(candidate.resolution / typicalTerm(candidate), 2 / leastExact);
      candidate.resolution > 0 && unit < tuning.unit.toDouble()) {
    tuning.unit = shortUnit(unit);
    tuning.isCoarse = true;
  }
  return tuning;
}

Parts CandidateSpace::finish(ir::Qubo trial) const {
  return finishTrial_(Parts(std::move(trial)), options_, target_);
}

Parts CandidateSpace::compile(const Tuning& tuning) const {
  ir::Qubo trial = model_;
  // Its states decode to the model's bits, on which the rows can be measured.
  trial.decoder = Decoder::identity(trial.problem.variables);
  trial.passesDone.insert(Stage::Tune);
  Warnings warnings;
  Report report;
  PassContext context{options_, warnings, report, 1, target_};
  applyTuning(trial, tuning, context);
  Parts parts = finish(std::move(trial));
  judge_.charge(parts);
  return parts;
}

bool CandidateSpace::compile(Candidate& candidate) try {
  Tuning tuning = tuningOf(candidate);
  const Tuning finest = tuning;
  const auto setUnit = [&](double unit) {
    tuning.unit = unit < finest.unit.toDouble() ? shortUnit(unit) : finest.unit;
    tuning.isCoarse = finest.isCoarse || tuning.unit != finest.unit;
  };
  if (isCoarse())
    setUnit(candidate.tuning ? candidate.tuning->unit.toDouble() : limit_ / 8 / typicalTerm(candidate));
  candidate.compiled = nullptr;
  candidate.tally = {};
  for (int trial = 0; trial < fittingTrials; ++trial) {
    Parts parts = compile(tuning);
    if (variableCount(parts) > target_.maxVariables) break;
    const double greatest = greatestNumber(parts, target_),
                 room = isCoarse() ? limit_ / std::max(greatest, 1.0) : 1;
    const bool fits = room >= 1 && greatest < 0x1p50;
    if (!fits && candidate.compiled) break;
    if (fits) {
      candidate.tuning = std::make_shared<Tuning>(tuning);
      candidate.compiled = std::make_shared<ir::Qubo>(std::move(parts.qubos()[0]));
    }
    if (!isCoarse() || (fits && (room < 1.25 || tuning.unit == finest.unit))) break;
    setUnit(tuning.unit.toDouble() * room * (0.95 - 0.1 * trial));
  }
  return candidate.compiled != nullptr;
} catch (const Error&) {
  // It is past a limit on the size.
  return candidate.compiled != nullptr;
} catch (const Fault&) {
  return candidate.compiled != nullptr;
}

std::vector<std::vector<Number>> CandidateSpace::sample(Candidate& candidate, std::size_t reads) {
  std::vector<std::vector<Number>> points = judge_.sample(*candidate.compiled, reads), decoded;
  decoded.reserve(points.size());
  for (const std::vector<Number>& point : points) decoded.push_back(model_.decoder.decode(point));
  candidate.tally.add(judge_.tally(std::move(decoded)));
  return points;
}

std::string CandidateSpace::describe(const Candidate& candidate) const {
  constexpr EnumNames<TunedForm, 5> formTexts{
      {"", " with a multiplier", " with capped slack", " without slack", ""}};
  std::vector<std::string> parts;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    const TunedForm form = candidate.kinds[kind].form;
    if (kinds[kind].shape == RowKind::Fixed) continue;
    const double weight =
        weightOf(candidate, kind, kinds[kind].rows[kinds[kind].rows.size() / 2]) / model_.scale.toDouble();
    parts.push_back(form == TunedForm::Dropped
                        ? kinds[kind].name + " left out"
                        : fmt::format("{} {:.3g}{}", kinds[kind].name, weight, formTexts[form]));
  }
  if (candidate.centres) parts.emplace_back("centred");
  if (candidate.tuning->isCoarse)
    parts.push_back(
        fmt::format("rounded to steps of {:.3g}", (1 / (model_.scale * candidate.tuning->unit)).toDouble()));
  return join(parts, "; ");
}

} // namespace quboc
