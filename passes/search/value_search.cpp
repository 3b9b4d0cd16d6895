#include "passes/search/value_search.h"

#include <cmath>

namespace quboc {
namespace {

std::vector<std::int64_t> positionsNear(const Problem& problem, std::span<const Number> values) {
  std::vector<std::int64_t> positions;
  for (Var var = 0; var < problem.variables.size(); ++var)
    positions.push_back(problem.variables[var].indexNear(values[var]));
  return positions;
}

} // namespace

ValueSearch::ValueSearch(const SearchIndex& index, std::span<const Number> start, std::uint64_t seed)
    : index_(index), positions_(positionsNear(index.problem, start)), state_(index, doubles()),
      random_(seed) {}

std::vector<double> ValueSearch::doubles() const {
  std::vector<double> values;
  for (Var var = 0; var < positions_.size(); ++var) values.push_back(static_cast<double>(valueOf(var)));
  return values;
}

void ValueSearch::set(Var var, std::int64_t position) {
  positions_[var] = position;
  state_.apply({var, static_cast<double>(valueOf(var))});
}

std::vector<Number> ValueSearch::values() const {
  std::vector<Number> values;
  for (Var var = 0; var < positions_.size(); ++var) values.emplace_back(valueOf(var));
  return values;
}

double ValueSearch::cost(Weights weights) const {
  return weights.objective * state_.objective() + weights.violation * state_.violation();
}

std::int64_t ValueSearch::otherPosition(Var var) {
  const std::int64_t count = variable(var).valueCount(), own = positions_[var];
  const auto below = [&](std::int64_t end) {
    return static_cast<std::int64_t>(random_.next() % static_cast<std::uint64_t>(end));
  };
  if (count == 2 || random_.below(3) == 0) return (own + 1 + below(count - 1)) % count;
  // Short steps are as likely as long ones.
  const std::int64_t length =
      1 + below(std::int64_t{1} << random_.below(std::bit_width(static_cast<std::uint64_t>(count)) - 1));
  const bool goesUp = own == 0 || (own < count - 1 && random_.below(2) == 0);
  return std::clamp<std::int64_t>(goesUp ? own + length : own - length, 0, count - 1);
}

void ValueSearch::change(Var var, std::int64_t position) {
  if (position == positions_[var]) return;
  changes_.emplace_back(var, positions_[var]);
  set(var, position);
}

void ValueSearch::undoTo(std::size_t size) {
  for (; changes_.size() > size; changes_.pop_back()) set(changes_.back().first, changes_.back().second);
}

void ValueSearch::move(Weights weights) {
  const std::size_t violatedBefore = state_.violatedRows().size();
  std::span<const Var> candidates = index_.movable;
  if (violatedBefore > 0 && random_.below(4) > 0)
    if (const std::span<const Var> own = index_.members[pick(state_.violatedRows())]; !own.empty())
      candidates = own;
  const Var var = pick(candidates);
  const std::span<const Var> group =
      index_.rowsOf[var].empty() ? index_.movable : index_.members[pick(index_.rowsOf[var])];
  const std::size_t place = random_.below(group.size());
  const Var partner = group[place];
  const std::int64_t own = valueOf(var), other = valueOf(partner);
  const std::uint32_t kind = own == other && variable(var).valueCount() == 2 ? 0 : random_.below(6);
  if (kind < 4) change(var, otherPosition(var));
  if (kind == 3 && partner != var) changeTo(partner, other + own - valueOf(var));
  if (kind == 4) {
    changeTo(var, other);
    changeTo(partner, own);
  }
  if (kind == 5) {
    constexpr std::size_t longestStretch = 64;
    const std::size_t length = random_.below(std::min(group.size() - place, longestStretch));
    for (std::size_t first = place, last = place + length; first < last; ++first, --last) {
      const std::int64_t held = valueOf(group[first]);
      changeTo(group[first], valueOf(group[last]));
      changeTo(group[last], held);
    }
  }
  if (kind < 2 && !changes_.empty() && random_.below(2) == 0) mend(violatedBefore, weights);
}

/// Follows a change with the best few that its violated rows call for, as in trading two jobs.
void ValueSearch::mend(std::size_t violatedBefore, Weights weights) {
  constexpr std::size_t longestChain = 6, tries = 6;
  while (state_.violatedRows().size() > violatedBefore && changes_.size() < longestChain) {
    const std::span<const Var> members = index_.members[state_.violatedRows().back()];
    const std::size_t size = changes_.size(), start = random_.below(members.size());
    std::optional<std::tuple<double, Var, std::int64_t>> best;
    for (std::size_t k = 0; k < std::min(members.size(), tries); ++k) {
      const Var var = members[(start + k) % members.size()];
      if (std::ranges::find(changes_, var, &std::pair<Var, std::int64_t>::first) != changes_.end()) continue;
      const std::int64_t position = otherPosition(var);
      change(var, position);
      if (const std::tuple trial{cost(weights), var, position}; !best || trial < *best) best = trial;
      undoTo(size);
    }
    if (!best) return;
    change(std::get<1>(*best), std::get<2>(*best));
  }
}

void ValueSearch::step(Weights weights) {
  const double before = cost(weights);
  changes_.clear();
  move(weights);
  if (!(cost(weights) - before <= exponentialDraw(random_))) undoTo(0);
  state_.work += 8;
}

bool ValueSearch::repair(std::size_t budget, StopCheck stop) {
  const std::size_t end = state_.work + budget;
  for (std::size_t steps = 0; !state_.violatedRows().empty() && !index_.movable.empty() && state_.work < end;
       ++steps) {
    if (steps % 256 == 255 && stop && stop()) break;
    // Greedy at first, to stay near the start, and then warmer and colder in turn.
    const std::size_t phase = steps / (20 * index_.movable.size());
    step({0, phase % 4 == 0 ? 100.0 : phase % 4 == 1 ? 2.5 : phase % 4 == 2 ? 4.0 : 8.0});
  }
  return state_.violatedRows().empty();
}

void ValueSearch::anneal(std::size_t budget, StopCheck stop) {
  if (index_.movable.empty()) return;
  std::vector<std::int64_t> best = positions_;
  double least = state_.objective();
  std::vector<double> sizes;
  for (int trial = 0; trial < 64; ++trial) {
    changes_.clear();
    move({0, 1});
    if (const double size = std::abs(state_.objective() - least); size > 1e-9 && std::isfinite(size))
      sizes.push_back(size);
    undoTo(0);
  }
  std::ranges::sort(sizes);
  const double hot = sizes.empty() ? 1 : sizes[sizes.size() / 2] / 2,
               cold = sizes.empty() ? 0.1 : sizes[0] / 50;
  constexpr std::size_t stages = 64;
  Weights weights{1, 4};
  for (std::size_t stage = 0, steps = 0; stage < stages && !(stop && stop()); ++stage) {
    weights.objective = 1 / (hot * std::pow(cold / hot, static_cast<double>(stage) / (stages - 1)));
    state_.reset(doubles());
    for (const std::size_t end = state_.work + budget / stages; state_.work < end;) {
      step(weights);
      // The weight of violations follows the search, so that it stays near the feasible points.
      if (++steps % 16 == 0)
        weights.violation =
            std::clamp(weights.violation * (state_.violatedRows().empty() ? 0.97 : 1.03), 2.0, 1e12);
      if (!state_.violatedRows().empty() || state_.objective() >= least) continue;
      least = state_.objective();
      best = positions_;
      state_.work += best.size() / 8;
    }
  }
  positions_ = std::move(best);
  state_.reset(doubles());
}

} // namespace quboc
