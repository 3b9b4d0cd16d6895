#include "passes/qubo/quadratize/cover.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

#include <map>

namespace quboc {
namespace {

using QuadKey = std::pair<std::pair<Var, Var>, std::pair<Var, Var>>;

QuadKey keyOf(const Quad& vars) { return {{vars[0], vars[1]}, {vars[2], vars[3]}}; }

Quad without(const Quad& quad, std::size_t position) {
  Quad face{noVar, noVar, noVar, noVar};
  std::remove_copy(quad.begin(), quad.end(), face.begin(), quad[position]);
  return face;
}

/// Of a cubic or a quartic term.
Quad padded(const Monomial& monomial) {
  const std::span<const Var> vars = monomial.vars();
  return {vars[0], vars[1], vars[2], vars.size() > 3 ? vars[3] : noVar};
}

/// Three for each term: a pair of a cubic one, or two disjoint pairs of a quartic one.
std::vector<CoverProblem::Option> findPairOptions(Terms terms, std::vector<Quad>& resources) {
  PairMap<std::uint32_t> numbers;
  const auto resourceOf = [&](Var a, Var b) {
    const auto [entry, isNew] = numbers.try_emplace({a, b}, resources.size());
    if (isNew) resources.push_back({a, b, noVar, noVar});
    return entry->second;
  };
  std::vector<CoverProblem::Option> options;
  options.reserve(3 * terms.size());
  for (const Term& term : terms) {
    const auto [a, b, c, d] = padded(term.monomial);
    const auto offer = [&, isCubic = d == noVar](Var p, Var q, Var r, Var s) {
      const std::uint32_t first = resourceOf(p, q);
      options.push_back({first, isCubic ? first : resourceOf(r, s)});
    };
    offer(a, b, c, d);
    offer(a, c, b, d);
    d == noVar ? offer(b, c, a, d) : offer(a, d, b, c);
  }
  return options;
}

/// Adds the sets of four to the options by pairs.
class OptionFinder {
public:
  OptionFinder(Terms terms, std::span<const CoverProblem::Option> pairOptions, std::vector<Quad>& resources)
      : options(terms.size()), terms_(terms), resources_(resources) {
    for (std::uint32_t term = 0; term < terms.size(); ++term) {
      if (terms[term].monomial.degree() == 3) cubics_[keyOf(padded(terms[term].monomial))].push_back(term);
      for (const CoverProblem::Option& option : pairOptions.subspan(std::size_t{3} * term, 3))
        options[term].push_back(option);
    }
    for (std::uint32_t term = 0; term < terms.size(); ++term) {
      if (terms[term].monomial.degree() != 4) continue;
      const std::uint32_t quad = addQuad(padded(terms[term].monomial));
      options[term].push_back({quad, quad});
    }
    addQuadsOfCubics();
  }

  std::vector<llvm::SmallVector<CoverProblem::Option, 6>> options;

private:
  std::uint32_t resourceOf(const Quad& vars) {
    const auto [entry, isNew] = numbers_.try_emplace(keyOf(vars), resources_.size());
    if (isNew) resources_.push_back(vars);
    return entry->second;
  }

  /// Offers it to the cubic terms that it holds.
  std::uint32_t addQuad(const Quad& vars) {
    const std::size_t known = resources_.size();
    const std::uint32_t quad = resourceOf(vars);
    for (std::size_t position = 0; quad == known && position < 4; ++position)
      if (const auto found = cubics_.find(keyOf(without(vars, position))); found != cubics_.end())
        for (const std::uint32_t cubic : found->second) options[cubic].push_back({quad, quad});
    return quad;
  }

  /// Cubic terms in no quartic one can still pair up with a few neighbours. Failing that, each goes alone.
  void addQuadsOfCubics() {
    constexpr std::size_t pairOptions = 3, neighbours = 3;
    std::map<std::uint32_t, std::vector<std::uint32_t>> byPair;
    for (std::uint32_t term = 0; term < terms_.size(); ++term)
      for (std::size_t k = 0; options[term].size() == pairOptions && k < pairOptions; ++k)
        byPair[options[term][k][0]].push_back(term);
    for (const auto& [pair, sharing] : byPair) {
      for (std::size_t second = 1; second < sharing.size(); ++second) {
        for (std::size_t first = second - std::min(second, neighbours); first < second; ++first) {
          const std::span<const Var> a = terms_[sharing[first]].monomial.vars(),
                                     b = terms_[sharing[second]].monomial.vars();
          Quad vars{};
          if (std::set_union(a.begin(), a.end(), b.begin(), b.end(), vars.begin()) == vars.end())
            addQuad(vars);
        }
      }
    }
    for (std::uint32_t term = 0; term < terms_.size(); ++term) {
      if (options[term].size() > pairOptions) continue;
      const std::uint32_t alone = resourceOf(padded(terms_[term].monomial));
      options[term].push_back({alone, alone});
    }
  }

  Terms terms_;
  std::vector<Quad>& resources_;
  llvm::DenseMap<QuadKey, std::uint32_t> numbers_;
  llvm::DenseMap<QuadKey, llvm::SmallVector<std::uint32_t, 1>> cubics_;
};

/// A basis of the ways to mark up to 64 variables so that every given subset holds an even number of marks.
std::vector<std::uint64_t> evenMarkings(const std::vector<std::uint64_t>& subsets, std::size_t size) {
  std::vector<std::uint64_t> basis;
  for (std::size_t var = 0; var < size; ++var) basis.push_back(std::uint64_t{1} << var);
  for (const std::uint64_t subset : subsets) {
    const auto isOdd = [&](std::uint64_t marks) { return std::popcount(marks & subset) % 2 == 1; };
    const auto odd = std::find_if(basis.begin(), basis.end(), isOdd);
    if (odd == basis.end()) continue;
    const std::uint64_t pivot = *odd;
    basis.erase(odd);
    for (std::uint64_t& marks : basis) marks ^= isOdd(marks) ? pivot : 0;
  }
  return basis;
}

} // namespace

Cover::Cover(Terms terms, Kinds kinds) : terms_(terms), kinds_(kinds == Pairs ? Pairs : Both) {
  const std::vector<CoverProblem::Option> pairOptions = findPairOptions(terms, resources_);
  std::optional<OptionFinder> finder;
  if (kinds_ == Both) finder.emplace(terms, pairOptions, resources_);
  options_ = Groups<CoverProblem::Option>(terms.size(), [&](auto add) {
    for (std::size_t term = 0; term < terms.size(); ++term)
      for (const CoverProblem::Option& option :
           finder ? std::span<const CoverProblem::Option>(finder->options[term])
                  : std::span(pairOptions).subspan(3 * term, 3))
        add(term, option);
  });
}

std::size_t Cover::quarticCount() const {
  return std::count_if(terms_.begin(), terms_.end(),
                       [](const Term& term) { return term.monomial.degree() == 4; });
}

Selection Cover::search(Kinds kinds, const Selection& start, std::size_t patience) const {
  if (kinds == kinds_) return findCover({resources_.size(), options_}, start, patience);
  const auto allowed = [&](auto add) {
    for (std::size_t term = 0; term < terms_.size(); ++term)
      for (const CoverProblem::Option& option : options_[term])
        if ((kinds & (isPair(option[0]) ? Pairs : Quads)) != 0) add(term, option);
  };
  return findCover({resources_.size(), Groups<CoverProblem::Option>(terms_.size(), allowed)}, start,
                   patience);
}

Selection Cover::evenSplit() const {
  // Any three variables have two in one class, and so do both halves of an evenly split four.
  std::vector<Var> vars;
  for (const Quad& resource : resources_)
    for (const Var var : std::span(resource).first(2))
      if (const auto at = std::ranges::lower_bound(vars, var); at == vars.end() || *at != var) {
        vars.insert(at, var);
        if (vars.size() > 64) return {};
      }
  const auto bitOf = [&](Var var) {
    return std::uint64_t{1} << (std::lower_bound(vars.begin(), vars.end(), var) - vars.begin());
  };
  std::vector<std::uint64_t> quartics;
  for (const Term& term : terms_)
    if (const Quad quad = padded(term.monomial); quad[3] != noVar)
      quartics.push_back(bitOf(quad[0]) | bitOf(quad[1]) | bitOf(quad[2]) | bitOf(quad[3]));
  const auto imbalance = [&](std::uint64_t marks) {
    return std::abs(2 * std::popcount(marks) - static_cast<int>(vars.size()));
  };
  std::uint64_t marks = 0;
  for (const std::uint64_t more : evenMarkings(quartics, vars.size()))
    if (imbalance(marks ^ more) < imbalance(marks)) marks ^= more;
  if (marks == 0) return {};
  Selection selection(resources_.size());
  for (std::uint32_t resource = 0; resource < resources_.size(); ++resource)
    selection[resource] =
        isPair(resource) &&
        std::popcount(marks & (bitOf(resources_[resource][0]) | bitOf(resources_[resource][1]))) != 1;
  return selection;
}

std::size_t Cover::apply(const Selection& selection, Reduction& reduction) const {
  std::vector<std::pair<const Term*, CoverProblem::Option>> substituted;
  std::vector<Interval> sums(resources_.size());
  // The positive and the negative coefficients that each pair carries, which set the weight of its penalty.
  std::vector<std::array<double, 2>> loads(resources_.size());
  std::vector<Quad> quads;
  std::vector<QuadTerm> quadTerms;
  llvm::DenseMap<std::uint32_t, std::uint32_t> quadNumbers;
  for (std::size_t index = 0; index < terms_.size(); ++index) {
    const Number& coefficient = terms_[index].coefficient;
    const std::size_t sign = coefficient.sign() > 0 ? 1 : 0;
    const auto load = [&](const CoverProblem::Option& option) {
      return std::max(loads[option[0]][sign], loads[option[1]][sign]);
    };
    std::optional<CoverProblem::Option> lightest;
    QuadTerm quadTerm{&terms_[index], {}};
    for (const CoverProblem::Option& option : options_[index]) {
      if (!selection[option[0]] || !selection[option[1]]) continue;
      if (resources_[option[0]][3] == noVar) {
        if (!lightest || load(option) < load(*lightest)) lightest = option;
        continue;
      }
      const auto [entry, isNew] = quadNumbers.try_emplace(option[0], quads.size());
      if (isNew) quads.push_back(resources_[option[0]]);
      quadTerm.quads.push_back(entry->second);
    }
    if (!quadTerm.quads.empty()) {
      quadTerms.push_back(std::move(quadTerm));
      continue;
    }
    const CoverProblem::Option pairs = substituted.emplace_back(&terms_[index], lightest.value()).second;
    for (const std::uint32_t resource : std::span(pairs).first(pairs[0] == pairs[1] ? 1 : 2)) {
      (sign == 0 ? sums[resource].low : sums[resource].high) += coefficient;
      loads[resource][sign] += coefficient.abs().toDouble();
    }
  }
  std::vector<Var> auxiliaries(resources_.size());
  for (std::uint32_t resource = 0; resource < resources_.size(); ++resource)
    if (sums[resource].low != sums[resource].high)
      auxiliaries[resource] =
          addPairAuxiliary(resources_[resource][0], resources_[resource][1], sums[resource], reduction);
  for (const auto& [term, pairs] : substituted) {
    // Of a cubic term, one variable is left beside the pair.
    const Quad vars = padded(term->monomial), &pair = resources_[pairs[0]];
    reduction.add(auxiliaries[pairs[0]],
                  vars[3] == noVar ? vars[0] ^ vars[1] ^ vars[2] ^ pair[0] ^ pair[1] : auxiliaries[pairs[1]],
                  term->coefficient);
  }
  reduceQuads(quads, quadTerms, reduction);
  return quads.size();
}

} // namespace quboc
