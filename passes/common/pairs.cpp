#include "passes/common/pairs.h"

#include "ir/pair_access.h"
#include "ir/support/parallel.h"
#include "passes/common/rows.h"
#include <atomic>
#include <numeric>

namespace quboc {
namespace {

/// Marks a tag as that of no particular row, until the first row on its pair has been met.
constexpr std::int64_t unclaimed = std::int64_t{1} << 32;

Monomial monomialOf(const PairRows::Ends& ends) {
  return {std::min(ends[0], ends[1]), std::max(ends[0], ends[1])};
}

/// A term for each pair that has a row, by a counting sort on the lesser variable.
class SortedPairs {
public:
  SortedPairs(const Constraints& constraints, std::size_t variables, int threads) : starts_(variables + 1) {
    countRows(constraints, threads);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    const std::size_t count = starts_.back(), parts = std::clamp<std::size_t>(count >> 16, 1, threads);
    const auto rowAt = [&](std::size_t part) {
      return static_cast<Var>(std::ranges::lower_bound(starts_, count * part / parts) - starts_.begin());
    };
    std::vector<std::uint32_t> next = starts_;
    std::atomic<bool> hasRepeats = false;
    terms_.extend(count);
    parallelFor(parts, threads, [&](std::size_t part, int /*worker*/) {
      const Var begin = rowAt(part), end = rowAt(part + 1);
      fillRows(constraints, begin, end, next.data());
      for (Var row = begin; row < end; ++row)
        if (!sortRow(row)) hasRepeats = true;
    });
    hasRepeats_ = hasRepeats;
    if (!hasRepeats_) return;
    const auto onSamePair = [](const Term& a, const Term& b) { return a.monomial == b.monomial; };
    terms_.resize(std::unique(terms_.begin(), terms_.end(), onSamePair) - terms_.begin());
    starts_ = rowStarts(terms_, variables, threads);
  }

  [[nodiscard]] bool hasRepeats() const { return hasRepeats_; }

  Term* find(const Monomial& pair) {
    const std::span<Term> terms = termsOf(pair.first());
    const auto found = std::ranges::lower_bound(terms, pair.second(), {}, column);
    return found != terms.end() && column(*found) == pair.second() ? &*found : nullptr;
  }

  LargeVector<Term> take() { return std::move(terms_); }

private:
  static constexpr auto column = [](const Term& term) { return term.monomial.second(); };

  std::span<Term> termsOf(Var row) {
    return {terms_.data() + starts_[row], terms_.data() + starts_[row + 1]};
  }

  void countRows(const Constraints& constraints, int threads) {
    std::vector<std::vector<std::uint32_t>> byWorker(threads);
    for (const PairRows& family : pairsOf(constraints)) {
      parallelRanges(family.size(), threads, [&](std::size_t begin, std::size_t end, int worker) {
        std::vector<std::uint32_t>& counts = byWorker[worker];
        counts.resize(starts_.size());
        for (const auto [a, b] : std::span(family.ends.begin() + begin, end - begin))
          ++counts[std::min(a, b) + 1];
      });
    }
    for (const std::vector<std::uint32_t>& counts : byWorker)
      for (std::size_t row = 0; row < counts.size(); ++row) starts_[row] += counts[row];
  }

  void fillRows(const Constraints& constraints, Var begin, Var end, std::uint32_t* next) {
    Term* const terms = terms_.data();
    for (std::size_t position = 0; position < pairsOf(constraints).size(); ++position)
      for (const PairRows::Ends& ends : pairsOf(constraints)[position].ends)
        if (const Var row = std::min(ends[0], ends[1]); row - begin < end - begin)
          std::construct_at(terms + next[row]++, monomialOf(ends),
                            unclaimed + pairTag(position, ends[0] > ends[1]));
  }

  /// Returns whether its pairs all differ.
  bool sortRow(Var row) {
    const std::span<Term> terms = termsOf(row);
    if (std::ranges::adjacent_find(terms, std::greater_equal(), column) == terms.end()) return true;
    std::ranges::sort(terms, {}, column);
    return std::ranges::adjacent_find(terms, {}, column) == terms.end();
  }

  LargeVector<Term> terms_;
  std::vector<std::uint32_t> starts_;
  bool hasRepeats_;
};

bool sharesPairWithRow(const Constraints& constraints, SortedPairs& sorted) {
  return std::ranges::any_of(constraints.rows, [&](const Row& row) {
    const Terms terms = constraints.terms(row);
    return terms.size() == 2 && isLinear(terms) &&
           sorted.find({terms[0].monomial.first(), terms[1].monomial.first()}) != nullptr;
  });
}

/// Keeps the first row on each pair. Returns false, with no row dropped, if a later one differs from it.
bool dropRepeats(Constraints& constraints, SortedPairs& sorted) {
  std::vector<std::vector<bool>> kept;
  for (const PairRows& family : pairsOf(constraints)) {
    const std::size_t position = kept.size();
    kept.emplace_back(family.size());
    for (std::size_t index = 0; index < family.size(); ++index) {
      const PairRows::Ends& ends = family.ends[index];
      Number& tag = sorted.find(monomialOf(ends))->coefficient;
      if (tag >= unclaimed) {
        tag = pairTag(position, ends[0] > ends[1]);
        kept.back()[index] = true;
        continue;
      }
      const auto [firstPosition, isSwapped] = readPairTag(tag);
      const PairRows& first = pairsOf(constraints)[firstPosition];
      const int turn = isSwapped != (ends[0] > ends[1]) ? 1 : 0;
      if (first.forbidden[turn] != family.forbidden[0] || first.forbidden[1 - turn] != family.forbidden[1] ||
          !constraints.families[first.shared.family].hasSettingsOf(
              constraints.families[family.shared.family]))
        return false;
    }
  }
  for (std::size_t position = 0; position < kept.size(); ++position)
    pairsOf(constraints)[position].keep(kept[position]);
  return true;
}

} // namespace

void tightenPairs(Constraints& constraints) {
  for (PairRows& family : pairsOf(constraints)) {
    tighten(family.shape, family.shared);
    family.isTightened = true;
  }
}

void listUnsimplifiedPairs(Constraints& constraints) {
  if (PairAccess::sorted(constraints).empty()) constraints.listRows();
}

ir::Qubo copyUnsorted(ir::Qubo& model) {
  LargeVector<Term> sorted = std::move(PairAccess::sorted(model.problem.constraints));
  ir::Qubo copy;
  reserveLarge(copy.problem.variables, model.problem.variables.size());
  copy = model;
  PairAccess::sorted(model.problem.constraints) = std::move(sorted);
  return copy;
}

void sortPairs(Problem& problem, int threads) {
  Constraints& constraints = problem.constraints;
  if (!pairsOf(constraints).empty())
    PairAccess::sorted(constraints) = SortedPairs(constraints, problem.variables.size(), threads).take();
}

void simplifyPairs(Problem& problem, int threads) {
  Constraints& constraints = problem.constraints;
  if (pairsOf(constraints).empty()) return;
  SortedPairs sorted(constraints, problem.variables.size(), threads);
  // Should they be listed, they must merge as the rows would that `simplify` has been over once.
  for (PairRows& family : pairsOf(constraints))
    if (!isLinear(family.shape)) family.rewriteAsClause();
  if (sharesPairWithRow(constraints, sorted) || (sorted.hasRepeats() && !dropRepeats(constraints, sorted)))
    return problem.constraints.listRows();
  if (std::erase_if(pairsOf(constraints), [](const PairRows& family) { return family.size() == 0; }) > 0) {
    // The tags name families by their positions, which have moved.
    return simplifyPairs(problem, threads);
  }
  for (PairRows& family : pairsOf(constraints)) family.rewriteAsClause();
  PairAccess::sorted(constraints) = sorted.take();
}

} // namespace quboc
