#include "passes/adapt.h"

#include "ir/codes.h"
#include "passes/common/number_range.h"
#include "passes/penalty/tuning/search.h"
#include "passes/recompile.h"

#include <cmath>

namespace quboc {
namespace {

/// The reads of a whole search: several times fewer than ten runs of 100 would take, by a sampler's pace.
constexpr double tuningReads = 3400;
/// For each side of the last comparison, on the simulation and for each call of the user's sampler.
constexpr std::size_t finalReads = 160, readsOfCall = 32;
/// The default is kept if this share of its samples is as good as any, which 100 reads then hardly miss.
constexpr double ampleHitShare = 0.04;
/// A bit for each value is not tried for wider integers.
constexpr std::int64_t mostLevels = 256;
/// The search has the time to try each array on its own only if there are no more.
constexpr std::size_t mostSingleArrays = 3;

/// The arrays of integers whose encoding nobody has named, each with that encoding.
std::vector<ChosenEncoding> openArrays(const Lowered& model, const Options& options, Encoding encoding,
                                       std::int64_t cap = 0) {
  std::map<std::string_view, bool> isOpen;
  if (model.stage() != Stage::Read || options.encoding != Encoding::Default) return {};
  for (const Variable& variable : model.problem.variables) {
    if (variable.domain != Domain::Integer || variable.valueCount() <= 2) continue;
    const bool isChoice = variable.values && variable.values->isChoice;
    bool& open = isOpen.try_emplace(arrayOf(variable.name), true).first->second;
    open = open && variable.encoding == Encoding::Default &&
           (!isChoice || encoding == Encoding::DomainWall) &&
           variable.valueCount() <= mostLevels * std::max<std::int64_t>(cap, 1) &&
           variable.name.find('\n') == std::string::npos;
  }
  std::vector<ChosenEncoding> arrays;
  for (const auto& [array, open] : isOpen)
    if (open) arrays.push_back({std::string(array), encoding, cap});
  return arrays;
}

/// Nothing if it cannot be compiled so. A proof that the model is infeasible is passed on.
std::optional<Parts> compileTrial(const Lowered& model, const Options& options,
                                  bool isForTuning = false) try {
  Recompilation trial(model, options);
  trial.context.isTrial = true;
  trial.context.target.takesComponents = false;
  if (isForTuning) trial.context.tuning = std::make_shared<Tuning>();
  return std::move(trial.runTo(isForTuning ? Stage::Weigh : Stage::Fit).parts);
} catch (const Error& error) {
  if (error.status() == Status::Infeasible) throw;
  return {};
}

/// Lower is better.
std::pair<int, Number> lossOf(const std::optional<Parts>& parts, const Target& target) {
  if (!parts || variableCount(*parts) > target.maxVariables) return {4, 0};
  const Lowered& model = *(*parts)[0];
  return {model.hasCaveat(Caveat::RoundedRows)     ? 3
          : model.hasCaveat(Caveat::TightenedRows) ? 2
                                                   : int{model.hasCaveat(Caveat::RoundedObjective)},
          model.objectiveError};
}

double hitShare(const SampleTally& tally, double best) {
  return static_cast<double>(std::ranges::count(tally.objectives, best)) /
         static_cast<double>(std::max<std::size_t>(tally.reads, 1));
}

class Tuner {
public:
  Tuner(const Lowered& model, Options& options, PassContext& context)
      : model_(model), options_(options), context_(context), judge_(*model.source, context.threads) {}

  void run(const StateSampler& usersSampler) {
    compileDefault();
    if (default_ && default_->qubos()[0].problem.variables.empty()) return note("nothing is left to tune");
    SampleTally ofDefault = default_ ? judge_.judge(default_->qubos()[0], finalReads / 2) : SampleTally();
    bestSeen_ = ofDefault.best();
    if (!usersSampler && hitShare(ofDefault, bestSeen_) == 1 && (*default_)[0]->isExact())
      return note("every simulated sample of the default is feasible and as good as the others, so the "
                  "default stays");
    exploreEncodings();
    if (!best_) return note("no candidate fits the target");
    const double effort =
        affordableEffort(judge_, tuningReads) - (usersSampler ? tuningReads / 2 : 1.5 * finalReads);
    // If the default often finds the best that any start has, it will not be beaten.
    if (usersSampler || hitShare(ofDefault, bestSeen_) < 4 * ampleHitShare) best_->search->refine(effort);
    Candidate& winner = best_->search->leaders[0];
    if (usersSampler) {
      judge_.sampler = usersSampler;
      ofDefault = {};
      raceOnSampler();
    }
    winner.tally = {};
    best_->search->space.sample(winner, usersSampler ? 3 * readsOfCall : finalReads);
    if (default_)
      ofDefault.add(judge_.judge(default_->qubos()[0], usersSampler ? 3 * readsOfCall : finalReads / 2));
    conclude(winner, ofDefault);
  }

private:
  struct Branch {
    std::vector<ChosenEncoding> encodings;
    std::unique_ptr<TuningSearch> search;
  };

  void note(std::string line) { context_.report.tuning.push_back(std::move(line)); }

  void compileDefault() {
    if (options_.onProgress) options_.onProgress("tuning, with the default first");
    if (context_.target.isNarrow()) chooseEncodingsToFit(model_, options_);
    default_ = compileTrial(model_, options_);
    if (default_) mostTerms_ = 4 * (*default_)[0]->problem.objective.termCount() + 100'000;
    if (default_ && variableCount(*default_) > context_.target.maxVariables) default_.reset();
  }

  void exploreEncodings() {
    explore({});
    for (const Encoding encoding : {Encoding::DomainWall, Encoding::Unary})
      if (std::vector<ChosenEncoding> arrays = openArrays(model_, options_, encoding); !arrays.empty())
        explore(std::move(arrays));
    if (!best_ || best_->encodings.size() < 2 || best_->encodings.size() > mostSingleArrays) return;
    for (std::size_t array = best_->encodings.size(); array-- > 0 && best_->encodings.size() > 1;) {
      std::vector<ChosenEncoding> others = best_->encodings;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(array));
      explore(std::move(others));
    }
  }

  void explore(std::vector<ChosenEncoding> encodings) {
    const double effort = affordableEffort(judge_, tuningReads);
    if (best_ && judge_.effort() > effort / 2) return;
    Options options = options_;
    options.chosenEncodings = encodingsText(encodings);
    if (!encodings.empty())
      options.maxTerms = std::min(options.maxTerms, static_cast<std::int64_t>(mostTerms_));
    std::optional<Parts> weighed = compileTrial(model_, options, true);
    if (!weighed) return;
    // An encoding that the model's constructs cannot use only adds helpers.
    if (const std::size_t helpers = (*weighed)[0]->countOf(Role::Auxiliary); encodings.empty())
      mostHelpers_ = helpers;
    else if (helpers > mostHelpers_)
      return;
    PassContext context{.options = options,
                        .warnings = context_.warnings,
                        .report = context_.report,
                        .target = context_.target,
                        .finishTrial = context_.finishTrial};
    auto search =
        std::make_unique<TuningSearch>(std::move(weighed->qubos()[0]), context, judge_, Aim::BestSample);
    search->explore(effort / tuningReads);
    tried_ += std::exchange(search->tried, 0);
    for (const Candidate& leader : search->leaders) bestSeen_ = std::min(bestSeen_, leader.tally.best());
    for (const Candidate& leader : search->leaders)
      starts_.push_back(
          fmt::format("  tried {}: {}", describe(encodings, *search, leader), describe(leader.tally)));
    if (!search->leaders.empty() &&
        (!best_ || advantage(search->leaders[0].tally, best_->search->leaders[0].tally, Aim::BestSample) > 0))
      best_ = {std::move(encodings), std::move(search)};
  }

  /// The simulation's best, the other starts, and the best at other strengths.
  void raceOnSampler() {
    std::vector<Candidate>& leaders = best_->search->leaders;
    CandidateSpace& space = best_->search->space;
    std::vector<Candidate> field = leaders;
    for (const double octaves : {-1.0, -0.5, 0.5, 1.0, 2.0, 3.0}) {
      Candidate candidate = leaders[0];
      for (Candidate::OfKind& kind : candidate.kinds) kind.strength += octaves;
      if (!candidate.kinds.empty() && space.compile(candidate)) field.push_back(std::move(candidate));
    }
    tried_ += field.size() - leaders.size();
    for (Candidate& candidate : field) candidate.tally = {};
    // The worse half leaves after each round.
    for (; field.size() > 1; field.resize(field.size() / 2)) {
      if (options_.onProgress)
        options_.onProgress(
            fmt::format("tuning, with {} on the sampler", counted(field.size(), "candidate")));
      for (Candidate& candidate : field) space.sample(candidate, readsOfCall);
      for (auto place = field.begin(); place != field.end(); ++place)
        for (auto other = place + 1; other != field.end(); ++other)
          if (advantage(other->tally, place->tally, Aim::BestSample) > 0) std::iter_swap(place, other);
    }
    leaders[0] = std::move(field[0]);
  }

  [[nodiscard]] bool beatsDefault(const SampleTally& tuned, const SampleTally& usual) const {
    if (!default_) return true;
    if (tuned.objectives.empty() || usual.objectives.empty()) return !tuned.objectives.empty();
    const double best = std::min(tuned.best(), usual.best());
    if (hitShare(usual, best) >= ampleHitShare) return false;
    return hitShare(tuned, best) >= 3 * std::max(hitShare(usual, best), ampleHitShare) ||
           (tuned.expectedBest(100) < usual.expectedBest(100) &&
            advantage(tuned, usual, Aim::BestSample) > 0.25);
  }

  void conclude(const Candidate& winner, const SampleTally& ofDefault) {
    note(fmt::format("{}, on {}", counted(tried_ + best_->search->tried, "candidate"),
                     judge_.sampler
                         ? "a simulated annealer and then on the given sampler"
                         : fmt::format("a simulated annealer with {}", counted(judge_.sweeps(), "sweep"))));
    note("  the default: " + (default_ ? describe(ofDefault) : "does not fit the target"));
    std::ranges::move(starts_, std::back_inserter(context_.report.tuning));
    const bool wins = beatsDefault(winner.tally, ofDefault);
    note(fmt::format("  {} {}: {}", wins ? "chose" : "at best",
                     describe(best_->encodings, *best_->search, winner), describe(winner.tally)));
    if (!wins) return note("  nothing beats the default, so it stays");
    options_.chosenEncodings = encodingsText(best_->encodings);
    context_.tuning = winner.tuning;
  }

  static std::string describe(std::span<const ChosenEncoding> encodings, const TuningSearch& search,
                              const Candidate& candidate) {
    std::vector<std::string> parts;
    for (const ChosenEncoding& each : encodings.first(std::min(encodings.size(), mostSingleArrays)))
      parts.push_back(fmt::format("{} as {}", each.array, encodingNames[each.encoding]));
    if (encodings.size() > mostSingleArrays)
      parts.back() += fmt::format(", like {} more", encodings.size() - mostSingleArrays);
    if (std::string settings = search.space.describe(candidate); !settings.empty())
      parts.push_back(std::move(settings));
    return parts.empty() ? "the model as it is" : join(parts, "; ");
  }

  [[nodiscard]] std::string describe(const SampleTally& tally) const {
    std::string text = fmt::format("{:.0f}% of {} feasible", 100 * tally.feasibleShare(), tally.reads);
    // With several objectives, the judged one is their weighted sum, which tells a user nothing.
    if (tally.objectives.empty() || model_.source->objective.isConstant() ||
        !model_.source->readout.laterObjectives.empty())
      return text;
    const double sign = signOf(model_.source->sense);
    return text + fmt::format(", mean {:.6g}, best {:.6g}", sign * tally.expectedBest(1) + 0.0,
                              sign * tally.best() + 0.0);
  }

  const Lowered& model_;
  Options& options_;
  PassContext& context_;
  Judge judge_;
  /// Nothing if it does not fit the target.
  std::optional<Parts> default_;
  std::size_t mostTerms_ = 20'000'000, mostHelpers_ = SIZE_MAX, tried_ = 0;
  std::optional<Branch> best_;
  double bestSeen_ = HUGE_VAL;
  std::vector<std::string> starts_;
};

} // namespace

void chooseEncodingsToFit(const Lowered& model, Options& options) {
  const Target target = Target::of(options);
  if (openArrays(model, options, Encoding::Bounded, 1 << 20).empty()) return;
  std::pair least = lossOf(compileTrial(model, options), target);
  // A square doubles the bits of a coefficient, and a weight needs some of its own.
  auto cap = static_cast<std::int64_t>(std::sqrt(target.greatestWhole()) / 2);
  Options trial = options;
  for (int count = 0; count < 3 && cap >= 1 && least.first > 0; ++count, cap /= 2) {
    trial.chosenEncodings = encodingsText(openArrays(model, options, Encoding::Bounded, cap));
    // More variables must buy a better promise, or half the error.
    if (const std::pair loss = lossOf(compileTrial(model, trial), target);
        std::pair(loss.first, loss.second * 2) < least) {
      least = loss;
      options.chosenEncodings = trial.chosenEncodings;
    }
  }
}

void chooseTuning(const Lowered& model, Options& options, PassContext& context,
                  const StateSampler& usersSampler) {
  Tuner(model, options, context).run(usersSampler);
}

} // namespace quboc
