#include "passes/common/pairs.h"

#include "support/parallel.h"

namespace quboc {
namespace {

/// Each pair adds this to its tag. Merging equal terms then counts the rows on a pair.
constexpr std::int64_t countUnit = std::int64_t{1} << 32;

Monomial monomialOf(const PairRows::Ends& ends) {
  return {std::min(ends[0], ends[1]), std::max(ends[0], ends[1])};
}

class SortedPairs {
public:
  SortedPairs(const Constraints& constraints, std::size_t variables, int threads) {
    for (std::size_t position = 0; position < constraints.pairs.size(); ++position) {
      const LargeVector<PairRows::Ends>& ends = constraints.pairs[position].ends;
      Term* const terms = sum_.terms.extend(ends.size());
      parallelRanges(ends.size(), threads, [&](std::size_t begin, std::size_t end) {
        for (std::size_t index = begin; index < end; ++index)
          std::construct_at(terms + index, monomialOf(ends[index]),
                            countUnit + pairTag(position, ends[index][0] > ends[index][1]));
      });
    }
    const std::size_t rows = sum_.terms.size();
    normalize(sum_, threads);
    hasRepeats_ = sum_.terms.size() < rows;
    starts_ = rowStarts(sum_.terms, variables);
  }

  [[nodiscard]] bool hasRepeats() const { return hasRepeats_; }

  Term* find(const Monomial& pair) {
    Term *const end = sum_.terms.data() + starts_[pair.first() + 1], *const found = std::partition_point(
                                                                         sum_.terms.data() +
                                                                             starts_[pair.first()],
                                                                         end, [&](const Term&term) {
                                                                           return term.monomial.second() <
                                                                                  pair.second();
                                                                         });
    return found != end && found->monomial.second() == pair.second() ? found : nullptr;
  }

  LargeVector<Term> take() { return std::move(sum_.terms); }

private:
  Polynomial sum_;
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
  for (const PairRows& family : constraints.pairs) {
    const std::size_t position = kept.size();
    kept.emplace_back(family.size());
    for (std::size_t index = 0; index < family.size(); ++index) {
      const PairRows::Ends& ends = family.ends[index];
      Number& tag = sorted.find(monomialOf(ends))->coefficient;
      if (tag >= countUnit) {
        tag = pairTag(position, ends[0] > ends[1]);
        kept.back()[index] = true;
        continue;
      }
      const auto [firstPosition, isSwapped] = readPairTag(tag);
      const PairRows& first = constraints.pairs[firstPosition];
      const int turn = isSwapped != (ends[0] > ends[1]) ? 1 : 0;
      if (first.forbidden[turn] != family.forbidden[0] || first.forbidden[1 - turn] != family.forbidden[1] ||
          !constraints.families[first.shared.family].hasSettingsOf(
              constraints.families[family.shared.family]))
        return false;
    }
  }
  for (std::size_t position = 0; position < kept.size(); ++position)
    constraints.pairs[position].keep(kept[position]);
  return true;
}

} // namespace

void simplifyPairs(Model& model, int threads) {
  Constraints& constraints = model.problem.constraints;
  if (constraints.pairs.empty()) return;
  SortedPairs sorted(constraints, model.problem.variables.size(), threads);
  // Should they be unpacked, they must merge as the rows would that `simplify` has been over once.
  for (PairRows& family : constraints.pairs)
    if (!isLinear(family.shape)) family.rewriteAsClause();
  if (sharesPairWithRow(constraints, sorted) || (sorted.hasRepeats() && !dropRepeats(constraints, sorted)))
    return model.unpackPairs();
  if (std::erase_if(constraints.pairs, [](const PairRows& family) { return family.size() == 0; }) > 0) {
    // The tags name families by their positions, which have moved.
    return simplifyPairs(model, threads);
  }
  for (PairRows& family : constraints.pairs) family.rewriteAsClause();
  constraints.sortedPairs = sorted.take();
}

} // namespace quboc
