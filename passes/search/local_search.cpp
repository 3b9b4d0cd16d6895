#include "passes/search/local_search.h"

#include <cmath>

namespace quboc {
namespace {

constexpr std::size_t longestMove = 12;
constexpr double tolerance = 1e-9;

} // namespace

LocalSearch::LocalSearch(const SearchIndex& index, const Bits& start, std::uint64_t seed)
    : state_(index), bits_(start), random_(seed), flippedAt_(start.size()) {
  for (Var var = 0; var < start.size(); ++var)
    if (start[var] != 0) state_.apply({var, 1});
  state_.work = 0;
}

Change LocalSearch::flip(Var var) {
  flippedAt_[var] = ++step_;
  return state_.apply({var, static_cast<double>(bits_[var] ^= 1U)});
}

void LocalSearch::apply(Move& move) {
  for (const Change& change : move) bits_[change.var] = change.value != 0 ? 1 : 0;
  state_.apply(move);
}

std::optional<Var> LocalSearch::chooseFlip(std::uint32_t row, std::size_t frozenSince, bool atRandom,
                                           bool& improves) {
  const std::span<const Var> members = state_.index().members[row];
  std::optional<Var> best;
  // Flips that lower the total violation come first, by their cost for each unit of it.
  std::pair<double, double> bestRank;
  const std::size_t start = random_.below(members.size());
  if (state_.isLarge() && members.size() <= 64) {
    for (const Var var : members) prefetch(&flippedAt_[var]);
    state_.prefetch(members);
  }
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Var var = members[start + k < members.size() ? start + k : start + k - members.size()];
    if (flippedAt_[var] > frozenSince) continue;
    bool eases = false;
    const auto [cost, violation] = state_.effectOfFlip(var, row, eases);
    if (!eases) continue;
    const bool lowers = violation < -tolerance;
    const std::pair rank =
        lowers ? std::pair{-1.0, cost > 0 ? cost / -violation : cost * -violation + violation * tolerance}
               : std::pair{violation, cost};
    if (!best || rank < bestRank) {
      best = var;
      bestRank = rank;
    }
    if (lowers && atRandom) break;
  }
  improves = best && bestRank.first == -1;
  return best;
}

bool LocalSearch::repair(std::size_t budget, StopCheck stop) {
  const std::size_t end = state_.work + budget;
  for (std::size_t round = 1; !state_.violatedRows().empty() && state_.work < end; ++round) {
    if (round % 256 == 0 && stop && stop()) break;
    const std::uint32_t row = state_.violatedRows()[random_.below(state_.violatedRows().size())];
    const std::span<const Var> members = state_.index().members[row];
    if (members.empty()) break;
    const std::size_t tabu = std::min<std::size_t>(step_, 1 + random_.below(3));
    // A long repair has got stuck on the cheap flips, so it stops looking at their cost.
    const bool atRandom = round > 2 * bits().size() && random_.below(2) == 0;
    bool improves = false;
    const std::optional<Var> choice = chooseFlip(row, step_ - tabu, atRandom, improves);
    if (!improves) state_.stress(row);
    ++state_.work;
    if (choice && (improves || random_.below(4) == 0))
      flip(*choice);
    else if (!choice)
      flip(members[random_.below(members.size())]);
  }
  state_.forgetStress();
  return state_.violatedRows().empty();
}

void LocalSearch::descend() {
  std::vector<std::pair<double, Var>> gains;
  const auto gain = [&](Var var) {
    bool unused = false;
    const auto [cost, violation] = state_.effectOfFlip(var, SearchIndex::none, unused);
    return violation > 0 ? 0 : cost;
  };
  for (int round = 0; round < 100; ++round) {
    gains.clear();
    for (Var var = 0; var < bits().size(); ++var) {
      if (const Var later = var + 8; state_.isLarge() && later < bits().size()) state_.prefetch({&later, 1});
      if (const double cost = gain(var); cost < 0) gains.emplace_back(cost, var);
    }
    if (gains.empty()) return;
    std::sort(gains.begin(), gains.end());
    for (const auto& [cost, var] : gains)
      if (gain(var) < 0) flip(var);
  }
}

bool LocalSearch::tryMove() {
  const std::size_t frozenSince = step_;
  const bool atRandom = random_.below(2) == 0;
  undo_.assign(1, flip(random_.below(bits().size())));
  while (!state_.violatedRows().empty()) {
    if (undo_.size() == longestMove || state_.violatedRows().size() > 16 * longestMove) return false;
    bool improves = false;
    const std::optional<Var> choice = chooseFlip(state_.oldestViolatedRow(), frozenSince, atRandom, improves);
    if (!choice) return false;
    undo_.push_back(flip(*choice));
  }
  if (random_.below(2) == 0) fillRoom(frozenSince);
  return true;
}

void LocalSearch::fillRoom(std::size_t frozenSince) {
  const SearchIndex& index = state_.index();
  const std::span<const SearchIndex::Occurrence> occurrences = index.occurrences[undo_.back().var];
  if (occurrences.empty()) return;
  const std::uint32_t row = occurrences[random_.below(occurrences.size())].sum;
  if (row == index.objectiveSum() || index.rows[row].upper - index.rows[row].lower < 2) return;
  while (undo_.size() < 4 * longestMove) {
    std::pair<double, Var> best{0, 0};
    for (const Var var : index.members[row]) {
      bool unused = false;
      const auto [cost, violation] = state_.effectOfFlip(var, SearchIndex::none, unused);
      if (flippedAt_[var] > frozenSince || cost >= 0 || violation > 0) continue;
      double size = 0;
      for (const SearchIndex::Occurrence& each : index.occurrences[var])
        size += each.sum == index.objectiveSum() ? 0 : std::abs(each.coefficient) * index.rows[each.sum].unit;
      best = std::min(best, {cost / size, var});
    }
    if (best.first == 0) return;
    undo_.push_back(flip(best.second));
  }
}

double LocalSearch::typicalMoveCost(std::size_t budget) {
  const std::size_t end = state_.work + budget;
  double total = 0, count = 0;
  for (int trial = 0; trial < 100 && state_.work < end; ++trial) {
    const double before = objective();
    if (tryMove() && objective() != before) {
      total += std::abs(objective() - before);
      ++count;
    }
    apply(undo_);
  }
  return count > 0 ? total / count : 1;
}

void LocalSearch::anneal(std::size_t budget, double heat, StopCheck stop) {
  if (bits().empty()) return;
  const double hot = heat * typicalMoveCost(budget / 8);
  constexpr std::size_t stages = 64;
  constexpr double cooling = 0.94;
  Bits best = bits();
  double least = objective(), temperature = hot;
  for (std::size_t stage = 0, moves = 0; stage < stages; ++stage, temperature *= cooling) {
    for (const std::size_t end = state_.work + budget / stages; state_.work < end;) {
      if (++moves % 64 == 0 && stop && stop()) {
        stage = stages;
        break;
      }
      const double before = objective();
      if (!tryMove() || objective() - before > temperature * exponentialDraw(random_)) {
        apply(undo_);
      } else if (objective() < least) {
        least = objective();
        best = bits();
        state_.work += best.size() / 32;
      }
    }
  }
  Move toBest;
  for (Var var = 0; var < best.size(); ++var)
    if (bits_[var] != best[var]) toBest.push_back({var, static_cast<double>(best[var])});
  apply(toBest);
  descend();
}

} // namespace quboc
