#include "passes/qubo/quadratize/gadgets.h"

#include <llvm/ADT/SmallVector.h>

namespace quboc {
namespace {

/// Numbers the pairs, and counts for each the terms that hold it and are still above the degree.
class PairCounts {
public:
  /// A term, and the two of its slots that held the pair at some time.
  struct Holder {
    std::uint32_t term;
    std::uint16_t first, second;
  };
  struct Entry {
    Var a, b;
    std::uint32_t count = 0;
    llvm::SmallVector<Holder, 2> holders = {};
  };

  std::vector<Entry> entries;

  std::uint32_t open(Var a, Var b) {
    entries.push_back({a, b});
    return static_cast<std::uint32_t>(entries.size() - 1);
  }
  void add(std::uint32_t pair, Holder holder) {
    ++entries[pair].count;
    entries[pair].holders.push_back(holder);
  }

  /// The most frequent pair that is still counted. Of equally frequent ones, the earliest. A pair that is
  /// opened later must hold a newer variable, and be no more frequent than the last one taken.
  std::optional<std::uint32_t> takeMostFrequent() {
    const std::size_t sorted = byCount_.empty() ? 0 : byCount_.back().size();
    while (filed_ < entries.size()) file(filed_++);
    for (sortTopFrom(sorted); !byCount_.empty(); sortTopFrom(next_ = 0)) {
      while (next_ < byCount_.back().size()) {
        const std::uint32_t pair = byCount_.back()[next_++];
        if (entries[pair].count == byCount_.size()) return pair;
        file(pair);
      }
      byCount_.pop_back();
    }
    return {};
  }

private:
  void file(std::uint32_t pair) {
    const std::size_t count = entries[pair].count;
    if (count > byCount_.size()) byCount_.resize(count);
    if (count > 0) byCount_[count - 1].push_back(pair);
  }

  void sortTopFrom(std::size_t begin) {
    if (byCount_.empty()) return;
    std::vector<std::uint32_t>& top = byCount_.back();
    const auto first = top.begin() + static_cast<std::ptrdiff_t>(begin);
    // Most have become rarer since they were filed, and need no place in the order.
    const auto rarer = std::partition(
        first, top.end(), [&](std::uint32_t pair) { return entries[pair].count == byCount_.size(); });
    std::ranges::sort(first, rarer, {},
                      [&](std::uint32_t pair) { return std::pair(entries[pair].b, entries[pair].a); });
  }

  /// From a count of 1 up, the pairs that had it when they were last looked at. Counts only fall.
  std::vector<std::vector<std::uint32_t>> byCount_;
  /// How many of the top list have been taken, and how many pairs have been filed.
  std::size_t next_ = 0;
  std::uint32_t filed_ = 0;
};

/// Each term has a slot for each variable, and the number of the pair in each two slots. An auxiliary takes
/// the slot of one of its factors, so that the pairs that go need not be looked up.
class PairSubstituter {
public:
  PairSubstituter(Terms terms, std::size_t degree, Reduction& reduction)
      : terms_(terms), degree_(degree), reduction_(reduction) {
    PairMap<std::uint32_t> numbers;
    for (std::uint32_t index = 0; index < terms.size(); ++index) {
      const std::span<const Var> vars = terms[index].monomial.vars();
      states_.push_back({slots_.size(), pairs_.size(), static_cast<std::uint16_t>(vars.size()),
                         static_cast<std::uint16_t>(vars.size())});
      slots_.append(vars);
      for (std::uint16_t second = 1; vars.size() > degree && second < vars.size(); ++second) {
        for (std::uint16_t first = 0; first < second; ++first) {
          const auto [known, isNew] =
              numbers.try_emplace({vars[first], vars[second]}, counts_.entries.size());
          if (isNew) counts_.open(vars[first], vars[second]);
          counts_.add(pairs_.emplace_back(known->second), {index, first, second});
        }
      }
    }
  }

  LargeVector<Term> run() {
    while (const std::optional<std::uint32_t> pair = counts_.takeMostFrequent()) substitute(*pair);
    LargeVector<Term> result;
    result.reserve(terms_.size());
    for (std::size_t index = 0; index < terms_.size(); ++index) {
      const std::span<Var> slots(&slots_[states_[index].slots], states_[index].size);
      std::ranges::sort(slots);
      result.emplace_back(Monomial(slots.first(states_[index].degree)), terms_[index].coefficient);
    }
    return result;
  }

private:
  /// In an empty slot, and for a pair that is no longer counted. It sorts last.
  static constexpr std::uint32_t gone = UINT32_MAX;

  struct State {
    /// Where it starts in `slots_` and in `pairs_`.
    std::size_t slots, pairs;
    std::uint16_t size, degree;
  };

  std::uint32_t& pairIn(const State& term, std::size_t one, std::size_t other) {
    const auto [first, second] = std::minmax(one, other);
    return pairs_[term.pairs + second * (second - 1) / 2 + first];
  }

  void uncount(std::uint32_t& pair) {
    if (pair != gone) --counts_.entries[std::exchange(pair, gone)].count;
  }

  void substitute(std::uint32_t pair) {
    Interval sums;
    // Of the pairs with the new auxiliary, by their other variable.
    llvm::SmallDenseMap<Var, std::uint32_t, 128> numbers;
    for (const auto [index, kept, emptied] : std::exchange(counts_.entries[pair].holders, {})) {
      State& term = states_[index];
      if (pairIn(term, kept, emptied) != pair) continue;
      const Number& coefficient = terms_[index].coefficient;
      (coefficient.sign() < 0 ? sums.low : sums.high) += coefficient;
      Var* const slots = &slots_[term.slots];
      slots[kept] = reduction_.end;
      slots[emptied] = gone;
      if (--term.degree == degree_) {
        for (std::uint32_t& each : std::span(&pairs_[term.pairs], term.size * (term.size - 1U) / 2))
          uncount(each);
        continue;
      }
      uncount(pairIn(term, kept, emptied));
      for (std::uint16_t other = 0; other < term.size; ++other) {
        if (other == kept || slots[other] == gone) continue;
        uncount(pairIn(term, other, emptied));
        uncount(pairIn(term, other, kept));
        const auto [known, isNew] = numbers.try_emplace(slots[other], counts_.entries.size());
        if (isNew) counts_.open(slots[other], reduction_.end);
        counts_.add(pairIn(term, other, kept) = known->second, {index, other, kept});
      }
    }
    addPairAuxiliary(counts_.entries[pair].a, counts_.entries[pair].b, sums, reduction_);
  }

  Terms terms_;
  std::size_t degree_;
  Reduction& reduction_;
  PairCounts counts_;
  LargeVector<State> states_;
  LargeVector<Var> slots_;
  LargeVector<std::uint32_t> pairs_;
};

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

LargeVector<Term> substituteFrequentPairs(Terms terms, std::size_t degree, Reduction& reduction) {
  return PairSubstituter(terms, degree, reduction).run();
}

} // namespace quboc
