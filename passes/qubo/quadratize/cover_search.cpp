// Local search with weights on the terms, as is usual for set cover: keep one resource fewer than the best
// cover has, swap one at a time, and let the terms that stay uncovered grow heavier.

#include "passes/qubo/quadratize/cover_search.h"

#include "ir/support/random.h"

#include <algorithm>
#include <tuple>

namespace quboc {
namespace {

/// Numbers with quick insertion, removal and sampling.
class Bag {
public:
  explicit Bag(std::size_t capacity) : places_(capacity) {}

  std::vector<std::uint32_t> items;

  void insert(std::uint32_t item) {
    places_[item] = static_cast<std::uint32_t>(items.size());
    items.push_back(item);
  }
  void erase(std::uint32_t item) {
    items[places_[item]] = items.back();
    places_[items.back()] = places_[item];
    items.pop_back();
  }

private:
  std::vector<std::uint32_t> places_;
};

class CoverSearch {
public:
  explicit CoverSearch(const CoverProblem& problem)
      : options_(problem.options), uses_(problem.resources,
                                         [&](auto add) {
                                           for (std::uint32_t term = 0; term < options_.size(); ++term) {
                                             for (const auto [a, b] : options_[term]) {
                                               add(a, Use{term, b});
                                               if (a != b) add(b, Use{term, a});
                                             }
                                           }
                                         }),
        isChosen_(problem.resources), scores_(problem.resources), changedAt_(problem.resources),
        covers_(options_.size()), weights_(options_.size(), 1), chosen_(problem.resources),
        uncovered_(options_.size()) {}

  Selection run(const Selection& start, std::size_t patience) {
    for (std::uint32_t term = 0; term < options_.size(); ++term) uncovered_.insert(term);
    for (std::uint32_t resource = 0; resource < start.size(); ++resource) {
      if (!start[resource]) continue;
      mark(resource);
      for (const Use& use : uses_[resource])
        if (isChosen_[use.partner] != 0) count(use.term, true);
    }
    for (std::uint32_t term = 0; term < options_.size(); ++term) score(term, 1);
    while (!uncovered_.items.empty()) toggle(bestAddition(uncovered_.items.back(), true));
    for (const std::uint32_t resource : std::vector(chosen_.items))
      if (scores_[resource] == 0) toggle(resource);
    std::vector<std::uint32_t> best = chosen_.items;
    const std::size_t end = work_ + 8 * patience;
    for (std::size_t deadline = work_ + patience; work_ < std::min(deadline, end) && best.size() > 1;
         step()) {
      while (uncovered_.items.empty()) {
        if (chosen_.items.size() < best.size()) deadline = work_ + patience;
        best = chosen_.items;
        work_ += best.size() / 8;
        toggle(bestRemoval());
      }
    }
    Selection selection(isChosen_.size());
    for (const std::uint32_t resource : best) selection[resource] = true;
    return selection;
  }

private:
  struct Use {
    std::uint32_t term, partner;
  };

  void step() {
    if (!chosen_.items.empty()) toggle(bestRemoval());
    toggle(bestAddition(uncovered_.items[random_.below(uncovered_.items.size())], false));
    for (const std::uint32_t term : uncovered_.items) {
      score(term, 1);
      ++weights_[term];
    }
  }

  /// A chosen resource scores the terms that it alone covers, and any other the terms that it would cover.
  void score(std::uint32_t term, std::int64_t weight) {
    if (covers_[term] > 1) return;
    work_ += options_[term].size();
    for (const auto [a, b] : options_[term]) {
      const bool hasA = isChosen_[a] != 0, hasB = isChosen_[b] != 0;
      if (covers_[term] == 1 && !(hasA && hasB)) continue;
      if (a == b || hasB) scores_[a] += weight;
      if (a != b && hasA) scores_[b] += weight;
    }
  }

  /// Changes whether it is chosen, and returns that.
  bool mark(std::uint32_t resource) {
    const bool adding = (isChosen_[resource] ^= 1U) != 0;
    adding ? chosen_.insert(resource) : chosen_.erase(resource);
    changedAt_[resource] = ++clock_;
    return adding;
  }

  /// Notes that one more option of the term is complete, or one fewer.
  void count(std::uint32_t term, bool adding) {
    if (adding && covers_[term]++ == 0) uncovered_.erase(term);
    if (!adding && --covers_[term] == 0) uncovered_.insert(term);
  }

  void toggle(std::uint32_t resource) {
    const auto completes = [&](const Use& use) {
      return use.partner == resource || isChosen_[use.partner] != 0;
    };
    for (const Use& use : uses_[resource])
      if (completes(use)) score(use.term, -weights_[use.term]);
    const bool adding = mark(resource);
    for (const Use& use : uses_[resource]) {
      const auto [term, partner] = use;
      if (completes(use)) {
        count(term, adding);
        score(term, weights_[term]);
      } else if (covers_[term] <= 1) {
        // An option that stays incomplete changes only what its other half would gain.
        if (covers_[term] == 0) scores_[partner] += adding ? weights_[term] : -weights_[term];
        work_ += 2 * options_[term].size();
      }
    }
    work_ += 1 + uses_[resource].size();
  }

  std::uint32_t bestRemoval() {
    constexpr std::size_t sampleSize = 128;
    const std::vector<std::uint32_t>& items = chosen_.items;
    const auto rank = [&](std::uint32_t resource) {
      return std::tuple{changedAt_[resource] == clock_, scores_[resource], changedAt_[resource]};
    };
    std::uint32_t best = items[random_.below(items.size())];
    for (std::size_t k = 0; k < std::min(items.size(), sampleSize); ++k)
      if (const std::uint32_t resource = items[items.size() <= sampleSize ? k : random_.below(items.size())];
          rank(resource) < rank(best))
        best = resource;
    work_ += std::min(items.size(), sampleSize) / 2;
    return best;
  }

  /// While the first cover is built, a resource also counts for the terms that it might cover later.
  std::uint32_t bestAddition(std::uint32_t term, bool building) {
    std::uint32_t best = 0;
    std::tuple<bool, std::int64_t, std::int64_t> bestRank{false, -1, 0};
    for (const CoverProblem::Option& option : options_[term]) {
      for (const std::uint32_t resource : option) {
        if (isChosen_[resource] != 0) continue;
        const std::tuple rank{building || changedAt_[resource] != clock_, scores_[resource],
                              building ? static_cast<std::int64_t>(uses_[resource].size())
                                       : -changedAt_[resource]};
        if (rank > bestRank) {
          best = resource;
          bestRank = rank;
        }
      }
    }
    return best;
  }

  const Groups<CoverProblem::Option>& options_;
  Groups<Use> uses_;
  std::vector<std::uint8_t> isChosen_;
  std::vector<std::int64_t> scores_, changedAt_;
  /// For each term, how many of its options are complete.
  std::vector<std::uint32_t> covers_;
  std::vector<std::int64_t> weights_;
  Bag chosen_, uncovered_;
  Random random_{1};
  std::int64_t clock_ = 0;
  std::size_t work_ = 0;
};

} // namespace

Selection findCover(const CoverProblem& problem, const Selection& start, std::size_t patience) {
  return CoverSearch(problem).run(start, patience);
}

} // namespace quboc
