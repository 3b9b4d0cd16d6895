#include "passes/penalty/tuning/search.h"

#include "ir/support/random.h"

#include <cmath>

namespace quboc {
namespace {

constexpr double startRounds = 12, rareShare = 0.08;
/// A candidate is judged in stages. After each, it goes on unless it is behind by more than the margin.
struct Heat {
  std::size_t reads;
  double margin;
};
constexpr std::array heats{Heat{12, 0.5}, Heat{12, 0.15}, Heat{24, -0.05}};
constexpr std::size_t startReads = 24, mostLeaderReads = 160;
/// The flips and couplings of a whole search: about half a minute on one core.
constexpr double searchWork = 4e10;

} // namespace

struct TuningSearch::Change {
  enum What : std::uint8_t {
    Strength,
    Tilt,
    Pull,
    Form,
    AllStrengths,
    AllTilts,
    Lopsided,
    Even,
    Multipliers,
    Weights,
    Resolution
  } what;
  std::size_t kind = 0;
  double direction = 0;
  TunedForm form = TunedForm::Plain;
};

TuningSearch::TuningSearch(ir::Qubo model, const PassContext& context, Judge& judge, Aim aim)
    : space(std::move(model), context, judge), judge_(judge), aim_(aim),
      onProgress_(context.options.onProgress) {}

void TuningSearch::explore(double share) {
  std::vector<Candidate::OfKind> starts;
  if (std::ranges::count(space.kinds, RowKind::Inequality, &RowKind::shape) > 0) {
    const TunedForm priced = space.isCoarse() ? TunedForm::CappedSlack : TunedForm::PricedSlack;
    if (aim_ == Aim::BestSample) starts.push_back(withoutSlack);
    starts.push_back({space.isCoarse() || (space.hasMultipliers() && aim_ == Aim::BestSample)
                          ? priced
                          : TunedForm::Plain});
    // A weak penalty with the right multiplier and a strong one are two optima, with poor settings between.
    if (space.hasMultipliers())
      for (const double strength : {2.0, 0.0})
        starts.push_back({.form = priced, .strength = strength, .isSoft = true});
  } else {
    starts.emplace_back();
  }
  const int rounds = static_cast<int>(std::max(startRounds * share, 4.0));
  tryStart(space.start(starts[0], false), rounds);
  if (space.canCentre()) tryStart(space.start(starts[0], true), rounds);
  const bool centres = !leaders.empty() && leaders[0].centres;
  // Where reads are costly, the soft starts are left out.
  for (const Candidate::OfKind& start : std::span(starts).subspan(1))
    if (!start.isSoft || share > 0.5) tryStart(space.start(start, centres), rounds);
}

void TuningSearch::tryStart(Candidate candidate, int rounds) {
  if (!space.calibrate(candidate, rounds, 1, true)) return;
  space.sample(candidate, startReads);
  ++tried;
  const bool isBest = leaders.empty() || advantage(candidate.tally, leaders[0].tally, aim_) > 0;
  leaders.insert(isBest ? leaders.begin() : leaders.end(), std::move(candidate));
  showProgress();
}

std::vector<TuningSearch::Change> TuningSearch::changesOf(const Candidate& candidate) const {
  std::vector<Change> changes{{Change::Multipliers}, {Change::Weights}};
  const auto addBothWays = [&](Change::What what, std::size_t kind) {
    changes.push_back({what, kind, -1});
    changes.push_back({what, kind, 1});
  };
  if (space.kinds.size() > 1) addBothWays(Change::AllStrengths, 0);
  const auto equalities = std::ranges::count(space.kinds, RowKind::Equality, &RowKind::shape);
  if (equalities > 1) addBothWays(Change::AllTilts, 0);
  if (equalities > 0) addBothWays(Change::Lopsided, 0);
  if (candidate.rows.size() > space.kinds.size()) changes.push_back({Change::Even});
  if (aim_ == Aim::BestSample) changes.push_back({Change::Resolution});
  for (std::size_t kind = 0; kind < space.kinds.size(); ++kind) {
    const RowKind::Shape shape = space.kinds[kind].shape;
    const TunedForm form = candidate.kinds[kind].form;
    if (shape == RowKind::Fixed || form == TunedForm::Dropped) continue;
    addBothWays(Change::Strength, kind);
    if (shape == RowKind::Equality || form == TunedForm::NoSlack)
      addBothWays(Change::Tilt, kind);
    else if (form != TunedForm::Plain && space.hasMultipliers())
      addBothWays(Change::Pull, kind);
    if (shape == RowKind::Wall && aim_ == Aim::BestSample)
      changes.push_back({Change::Form, kind, 0, TunedForm::Dropped});
    if (shape != RowKind::Inequality || aim_ != Aim::BestSample ||
        space.namedSlack(space.kinds[kind]) != Encoding::Default)
      continue;
    for (const TunedForm other : {TunedForm::Plain, TunedForm::CappedSlack, TunedForm::NoSlack})
      if (other != form) changes.push_back({Change::Form, kind, 0, other});
  }
  return changes;
}

bool TuningSearch::make(const Change& change, Candidate& candidate, double size) {
  Candidate::OfKind& own = candidate.kinds[change.kind];
  const double step = change.direction * size;
  switch (change.what) {
  case Change::Strength:
    own.strength += step * (own.isSoft ? 1.5 : 0.6);
    return space.calibrate(candidate, own.isSoft ? 3 : 0, 0.5, false);
  case Change::Tilt: own.tilt += step * 0.3; break;
  case Change::Pull: own.pull *= 1 + step * 0.12; break;
  case Change::Form:
    space.changeForm(candidate, change.kind,
                     change.form == TunedForm::NoSlack ? withoutSlack : Candidate::OfKind{change.form});
    return space.calibrate(candidate, change.form == TunedForm::Dropped ? 3 : 6, 0.8, true);
  case Change::AllStrengths:
    for (Candidate::OfKind& each : candidate.kinds) each.strength += step * 0.6;
    return space.calibrate(candidate, step < 0 ? 2 : 0, 0.4, false);
  case Change::AllTilts:
  case Change::Lopsided:
    for (std::size_t kind = 0; kind < space.kinds.size(); ++kind) {
      if (space.kinds[kind].shape != RowKind::Equality) continue;
      candidate.kinds[kind].tilt += step * 0.2;
      // Too many bits on then cost more, and too few about the same.
      if (change.what == Change::Lopsided) candidate.kinds[kind].strength += step * 0.3;
    }
    break;
  case Change::Even:
    // What the rows have learnt is partly noise.
    for (const RowKind& kind : space.kinds) {
      double mean = 0;
      for (const std::uint32_t row : kind.rows)
        mean += candidate.rows[row].multiplier / static_cast<double>(kind.rows.size());
      for (const std::uint32_t row : kind.rows) {
        candidate.rows[row].strength /= 2;
        if (kind.shape == RowKind::Equality)
          candidate.rows[row].multiplier = (candidate.rows[row].multiplier + mean) / 2;
      }
    }
    break;
  case Change::Multipliers: return space.calibrate(candidate, 4, 0.5 * size, false);
  case Change::Weights: return space.calibrate(candidate, 4, 0.6 * size, true);
  default: candidate.resolution = candidate.resolution == 0 ? 32 : candidate.resolution / 3;
  }
  return space.compile(candidate);
}

bool TuningSearch::beatsBest(Candidate& candidate) {
  Candidate& best = leaders[0];
  ++tried;
  return std::ranges::all_of(heats, [&](const Heat& heat) {
    space.sample(candidate, heat.reads);
    // The best may have been lucky, so it runs again beside a close rival.
    if (&heat == &heats.back() && best.tally.reads < mostLeaderReads) space.sample(best, heats[0].reads);
    return advantage(candidate.tally, best.tally, aim_) > -heat.margin;
  });
}

void TuningSearch::refine(double effort) {
  if (leaders.empty() || space.kinds.empty()) return;
  const auto isSeldomFeasible = [&] { return leaders[0].tally.feasibleShare() < rareShare; };
  // Where feasible samples are rare, the starts were told apart by little more than luck.
  if (leaders.size() > 1 && isSeldomFeasible()) climb((2 * judge_.effort() + effort) / 3);
  if (leaders.size() > 1 && isSeldomFeasible()) {
    const auto isOtherForm = [&](const Candidate& other) {
      return !std::ranges::equal(other.kinds, leaders[0].kinds, {}, &Candidate::OfKind::form,
                                 &Candidate::OfKind::form);
    };
    std::size_t rival = 0;
    for (std::size_t other = 1; other < leaders.size(); ++other)
      if (isOtherForm(leaders[other]) &&
          (rival == 0 || advantage(leaders[other].tally, leaders[rival].tally, aim_) > 0))
        rival = other;
    std::swap(leaders[0], leaders[rival]);
    climb((judge_.effort() + 2 * effort) / 3);
    if (advantage(leaders[rival].tally, leaders[0].tally, aim_) > 0) std::swap(leaders[0], leaders[rival]);
  }
  climb(effort);
}

void TuningSearch::climb(double effort) {
  Random random(1);
  for (double size = 1; size > 0.2 && judge_.effort() < effort;) {
    std::vector<Change> changes = changesOf(leaders[0]);
    for (std::size_t k = 1; k < changes.size(); ++k) std::swap(changes[k], changes[random.below(k + 1)]);
    // A new form takes long to calibrate, so it comes last, and only once.
    std::stable_partition(changes.begin(), changes.end(),
                          [](const Change& change) { return change.what != Change::Form; });
    int gains = 0;
    while (!changes.empty() && judge_.effort() < effort) {
      const Change change = changes.front();
      Candidate candidate = leaders[0];
      const bool gained =
          (change.what != Change::Form || size == 1) && make(change, candidate, size) && beatsBest(candidate);
      if (gained) {
        leaders[0] = std::move(candidate);
        ++gains;
      }
      // What has gained is tried again, and its opposite is not.
      std::erase_if(changes, [&](const Change& other) {
        return other.what == change.what && other.kind == change.kind && other.form == change.form &&
               (gained && change.what != Change::Form ? other.direction != change.direction
                                                      : other.direction == change.direction);
      });
      showProgress();
    }
    size *= gains > 1 ? 0.85 : 0.6;
  }
}

void TuningSearch::showProgress() const {
  if (onProgress_)
    onProgress_(fmt::format("tuning, {:.0f} reads so far; the best candidate is {:.0f}% feasible",
                            judge_.effort(), 100 * leaders[0].tally.feasibleShare()));
}

double affordableEffort(const Judge& judge, double reads) {
  return std::clamp(searchWork / std::max(judge.workOfRead(), 1.0), reads / 8, reads);
}

} // namespace quboc
