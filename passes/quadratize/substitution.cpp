#include "passes/quadratize/gadgets.h"

#include <llvm/ADT/SmallVector.h>

#include <queue>

namespace quboc {
namespace {

using Pair = std::pair<Var, Var>;

bool contains(const Monomial& monomial, Var var) {
  return std::binary_search(monomial.vars().begin(), monomial.vars().end(), var);
}

/// How many terms above degree two hold each pair.
class PairCounts {
public:
  void add(Pair pair, std::uint32_t term) {
    Entry& entry = entries_[pair];
    entry.terms.push_back(term);
    ++entry.count;
    if (!std::exchange(entry.pending, true)) pending_.push_back(pair);
  }
  void remove(Var a, Var b) { --entries_[std::minmax(a, b)].count; }

  /// The most frequent pair that is still counted. Of equally frequent ones, the earliest.
  std::optional<Pair> takeMostFrequent() {
    for (const Pair& pair : std::exchange(pending_, {})) {
      entries_[pair].pending = false;
      queue_.emplace(-entries_[pair].count, pair.second, pair.first);
    }
    while (!queue_.empty()) {
      const auto [queued, second, first] = queue_.top();
      queue_.pop();
      const int count = entries_[{first, second}].count;
      if (count > 0 && count == -queued) return Pair{first, second};
      if (count > 0) queue_.emplace(-count, second, first);
    }
    return {};
  }

  /// The terms that held the pair at some time.
  llvm::SmallVector<std::uint32_t, 2> takeHolders(Pair pair) {
    return std::exchange(entries_[pair].terms, {});
  }

private:
  struct Entry {
    int count = 0;
    bool pending = false;
    llvm::SmallVector<std::uint32_t, 2> terms;
  };
  using Queued = std::tuple<int, Var, Var>;

  PairMap<Entry> entries_;
  std::vector<Pair> pending_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
};

/// The terms all hold both variables.
void substitutePair(Var a, Var b, std::span<Term* const> holders, Reduction& reduction) {
  Interval range;
  llvm::SmallVector<Var, 8> vars;
  for (Term* term : holders) {
    (term->coefficient.sign() < 0 ? range.low : range.high) += term->coefficient;
    vars.clear();
    std::copy_if(term->monomial.vars().begin(), term->monomial.vars().end(), std::back_inserter(vars),
                 [&](Var var) { return var != a && var != b; });
    vars.push_back(reduction.end);
    term->monomial = Monomial(vars);
  }
  addPairAuxiliary(a, b, range, reduction);
}

} // namespace

Var addPairAuxiliary(Var a, Var b, const Interval& sums, Reduction& reduction) {
  const Var product = reduction.newAuxiliary();
  // A wrong 0 gains at most the positive coefficients, and a wrong 1 at most the negative ones.
  // Each wrong value is charged its own gain, which gives smaller coefficients than one weight for both.
  const Number wrongZero = sums.high, wrongOne = -sums.low;
  reduction.add(a, b, wrongZero);
  reduction.add(a, product, -(wrongZero + wrongOne));
  reduction.add(b, product, -(wrongZero + wrongOne));
  reduction.add(product, wrongZero + wrongOne * 2);
  return product;
}

void substituteFrequentPairs(std::vector<Term>& terms, std::size_t degree, Reduction& reduction) {
  PairCounts counts;
  for (std::uint32_t index = 0; index < terms.size(); ++index)
    if (terms[index].monomial.degree() > degree)
      forEachPair(terms[index].monomial.vars(), [&](Var a, Var b) { counts.add({a, b}, index); });

  std::vector<Term*> holders;
  while (const std::optional<Pair> pair = counts.takeMostFrequent()) {
    const Var a = pair->first, b = pair->second;
    holders.clear();
    for (const std::uint32_t index : counts.takeHolders(*pair)) {
      const Monomial& monomial = terms[index].monomial;
      if (monomial.degree() <= degree || !contains(monomial, a) || !contains(monomial, b)) continue;
      holders.push_back(&terms[index]);
      if (monomial.degree() == degree + 1) {
        forEachPair(monomial.vars(), [&](Var x, Var y) { counts.remove(x, y); });
        continue;
      }
      counts.remove(a, b);
      for (const Var other : monomial.vars()) {
        if (other == a || other == b) continue;
        counts.remove(other, a);
        counts.remove(other, b);
        counts.add({other, reduction.end}, index);
      }
    }
    substitutePair(a, b, holders, reduction);
  }
}

} // namespace quboc
