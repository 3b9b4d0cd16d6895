#include "passes/search/enumerate.h"

#include "passes/search/anneal.h"
#include <llvm/ADT/SmallVector.h>

#include <cmath>
#include <llvm/ADT/IntEqClasses.h>

namespace quboc {
namespace {

/// The most sweeps of one read, and the most couplings that a read or a descent visits.
constexpr std::size_t completionSweeps = 1000, completionWork = 30'000'000;
/// Coupled auxiliaries are enumerated up to `encodedHelperBits`, and past that annealed `encodingReads`
/// times.
constexpr std::size_t encodedHelperBits = 14, encodingReads = 64;

/// Some free bits that are coupled to each other and to no other free bit, as a QUBO of their own.
class FreeGroup {
public:
  /// The slack comes last, its greatest bits first.
  FreeGroup(std::vector<Var> vars, std::size_t helpers, Polynomial energy)
      : vars_(std::move(vars)), helpers_(helpers), qubo_(Energy(std::move(energy)), vars_.size()),
        best_(vars_.size()) {}

  void enumerate() {
    const std::size_t tried = vars_.size() <= encodedHelperBits ? vars_.size() : helpers_;
    if (tried > encodedHelperBits) return descend(best_);
    Bits bits(vars_.size());
    for (std::size_t point = 0; point < std::size_t{1} << tried; ++point) {
      for (std::size_t var = 0; var < tried; ++var) bits[var] = (point >> var) & 1U;
      if (tried < bits.size()) settleSlack(bits);
      offer(bits);
    }
  }

  void anneal() {
    if (vars_.size() <= encodedHelperBits) return;
    const Annealer annealer(qubo_);
    Random random(1);
    for (std::size_t read = 0; read < encodingReads; ++read)
      descend(annealer.read(
          std::clamp<std::size_t>(completionWork / (1 + qubo_.sumOfDegrees()), 10, completionSweeps),
          random));
  }

  void writeTo(Bits& all) const {
    for (std::size_t var = 0; var < vars_.size(); ++var) all[vars_[var]] = best_[var];
  }

private:
  /// Sets each bit by its field while the smaller ones are at a half, which for a square is a binary search.
  void settleSlack(Bits& bits) const {
    for (auto var = static_cast<Var>(helpers_); var < bits.size(); ++var) {
      double field = qubo_.linear[var];
      qubo_.forEachCoupling(
          var, [&](Var other, double value) { field += value * (other > var ? 0.5 : bits[other]); });
      bits[var] = field < 0 ? 1 : 0;
    }
  }

  double offer(const Bits& bits) {
    const double energy = qubo_.energy(bits);
    if (energy < least_) {
      least_ = energy;
      best_ = bits;
    }
    return energy;
  }

  /// Flips helpers while that helps, with the slack following.
  void descend(Bits bits) {
    offer(bits);
    settleSlack(bits);
    double energy = offer(bits);
    const std::size_t mostTrials = completionWork / (1 + bits.size() + qubo_.sumOfDegrees());
    for (std::size_t trial = 0, stale = 0; stale < helpers_ && trial < mostTrials; ++trial, ++stale) {
      Bits moved = bits;
      moved[trial % helpers_] ^= 1U;
      settleSlack(moved);
      if (const double now = offer(moved); now < energy) {
        energy = now;
        bits = std::move(moved);
        stale = 0;
      }
    }
  }

  std::vector<Var> vars_;
  std::size_t helpers_;
  QuadraticForm qubo_;
  Bits best_;
  double least_ = HUGE_VAL;
};

std::vector<FreeGroup> freeGroups(const Problem& qubo, const std::vector<bool>& isGiven, const Bits& bits) {
  llvm::IntEqClasses classes(static_cast<unsigned>(bits.size()));
  std::vector<double> sizes(bits.size());
  qubo.objective.forEachTerm([&](const Term& term) {
    if (term.monomial.isLinear()) return;
    for (const Var var : term.monomial.vars()) sizes[var] += std::abs(term.coefficient.toDouble());
    if (!isGiven[term.monomial.first()] && !isGiven[term.monomial.second()])
      classes.join(term.monomial.first(), term.monomial.second());
  });
  classes.compress();
  std::vector<std::vector<Var>> members(classes.getNumClasses());
  for (Var var = 0; var < bits.size(); ++var)
    if (!isGiven[var]) members[classes[var]].push_back(var);
  const auto isHelper = [&](Var var) { return qubo.variables[var].role != Role::Slack; };
  std::vector<Var> places(bits.size());
  for (std::vector<Var>& vars : members) {
    std::ranges::stable_sort(vars, {}, [&](Var var) { return isHelper(var) ? -HUGE_VAL : -sizes[var]; });
    for (Var place = 0; place < vars.size(); ++place) places[vars[place]] = place;
  }
  std::vector<Polynomial> energies(members.size());
  qubo.objective.forEachTerm([&](const Term& term) {
    llvm::SmallVector<Var, 2> free;
    unsigned group = 0;
    for (const Var var : term.monomial.vars()) {
      if (isGiven[var] && bits[var] == 0) return;
      if (isGiven[var]) continue;
      free.push_back(places[var]);
      group = classes[var];
    }
    std::ranges::sort(free);
    if (!free.empty()) energies[group].addProduct(free, term.coefficient);
  });
  std::vector<FreeGroup> groups;
  for (std::size_t group = 0; group < members.size(); ++group) {
    if (members[group].empty()) continue;
    normalize(energies[group]);
    groups.emplace_back(members[group], std::ranges::count_if(members[group], isHelper),
                        std::move(energies[group]));
  }
  return groups;
}

} // namespace

void completeState(const Problem& qubo, const std::vector<bool>& isGiven, const Number& enough, Bits& bits) {
  std::vector<FreeGroup> groups = freeGroups(qubo, isGiven, bits);
  for (const auto search : {&FreeGroup::enumerate, &FreeGroup::anneal}) {
    for (FreeGroup& group : groups) {
      (group.*search)();
      group.writeTo(bits);
    }
    if (evaluate(qubo.objective, std::vector<Number>(bits.begin(), bits.end())) <= enough) return;
  }
}

} // namespace quboc
