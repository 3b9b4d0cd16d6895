#include "passes/qubo/quadratize/methods.h"

#include "ir/support/parallel.h"
#include "passes/qubo/quadratize/cover.h"

#include <llvm/ADT/IntEqClasses.h>

namespace quboc {
namespace {

/// The work without a smaller cover after which the search for auxiliaries gives up, for each term.
constexpr std::size_t coverPatiencePerTerm = 4000;
/// The same in all, which keeps a large model to about a tenth of a second.
constexpr std::size_t coverPatience = 6'000'000;
/// Past this, the greedy plan for a group is worth a thread of its own.
constexpr std::size_t sharedPlanningTerms = 1000;

struct Attempt {
  Reduction reduction;
  MethodCounts counts = {};

  /// Credits the auxiliaries that `step` adds to a method.
  template <typename Step> void by(const char* method, Step step) {
    const std::size_t before = reduction.auxiliaries();
    step();
    if (reduction.auxiliaries() > before) counts[method] += reduction.auxiliaries() - before;
  }
};

/// A way to reduce a group. Its size is known before it is built, so only the smallest are.
struct Plan {
  std::size_t auxiliaries;
  std::function<Attempt()> build;
};

std::vector<std::vector<Term>> connectedGroups(LargeVector<Term> terms) {
  llvm::IntEqClasses classes(static_cast<unsigned>(terms.size()));
  PairMap<unsigned> holders;
  for (unsigned index = 0; index < terms.size(); ++index)
    forEachPair(terms[index].monomial.vars(), [&](Var a, Var b) {
      classes.join(index, holders.try_emplace({a, b}, index).first->second);
    });
  classes.compress();
  std::vector<std::vector<Term>> groups(classes.getNumClasses());
  for (unsigned index = 0; index < terms.size(); ++index)
    groups[classes[index]].push_back(std::move(terms[index]));
  return groups;
}

/// Substitutes 1 - x for x.
Polynomial complemented(const Polynomial& polynomial, Var var) {
  Polynomial result = polynomial;
  std::vector<Var> rest;
  for (std::size_t index = 0; index < polynomial.terms.size(); ++index) {
    const auto& [monomial, coefficient] = polynomial.terms[index];
    rest.assign(monomial.vars().begin(), monomial.vars().end());
    if (std::erase(rest, var) == 0) continue;
    result.terms[index].coefficient = -coefficient;
    result.addProduct(rest, coefficient);
  }
  normalize(result);
  return result;
}

void reduceAlone(const Term& term, bool ishikawa, Attempt& attempt) {
  const char* method = term.coefficient.sign() < 0 ? "the formula for a negative monomial"
                       : ishikawa                  ? "ishikawa"
                                                   : "log";
  attempt.by(method, [&] { reduceMonomial(term, ishikawa, attempt.reduction); });
}

/// Ishikawa's formula has the smaller coefficients, so it is taken wherever it costs no more.
bool prefersIshikawa(const Term& term) {
  return monomialAuxiliaries(term, true) == monomialAuxiliaries(term, false);
}

std::size_t sizeOf(const Selection& selection) {
  return std::count(selection.begin(), selection.end(), true);
}

class GroupPlanner {
public:
  GroupPlanner(std::vector<Term> terms, Var firstAuxiliary, Quadratization method, std::size_t patience,
               int threads = 1)
      : terms_(std::move(terms)), firstAuxiliary_(firstAuxiliary), method_(method), patience_(patience) {
    const bool automatic = method == Quadratization::Auto,
               substitutes = automatic || method == Quadratization::Substitute;
    const bool tall = terms_.back().monomial.degree() > 4;
    const auto planOthers = [&] {
      if (automatic || method == Quadratization::Ishikawa || method == Quadratization::Log) planTermwise();
      if (automatic && terms_.size() == 1) return;
      if (automatic && tall) planComplemented();
      if (substitutes && tall) planCovers(true);
      if (automatic || method == Quadratization::FourVariable || (substitutes && !tall)) planCovers(false);
    };
    if (substitutes && !tall && terms_.size() > sharedPlanningTerms) {
      // Only the plans for tall terms look at the earlier ones.
      std::optional<Plan> greedy;
      parallelPair(threads, planOthers, [&] { greedy = greedyPlan(); });
      plans_.insert(plans_.begin(), std::move(greedy.value()));
      return;
    }
    if (substitutes) plans_.push_back(greedyPlan());
    planOthers();
  }

  [[nodiscard]] std::size_t leastAuxiliaries() const {
    return std::min_element(plans_.begin(), plans_.end(),
                            [](const Plan& a, const Plan& b) { return a.auxiliaries < b.auxiliaries; })
        ->auxiliaries;
  }

  [[nodiscard]] Attempt build() const {
    std::optional<Attempt> best;
    const auto rank = [](const Attempt& attempt) {
      const Polynomial& polynomial = attempt.reduction.polynomial;
      return std::tuple{attempt.reduction.auxiliaries(), greatestMagnitude(polynomial.terms),
                        polynomial.terms.size()};
    };
    for (const Plan& plan : plans_) {
      if (plan.auxiliaries > leastAuxiliaries()) continue;
      Attempt attempt = plan.build();
      normalize(attempt.reduction.polynomial);
      if (!best || rank(attempt) < rank(*best)) best = std::move(attempt);
    }
    return std::move(best.value());
  }

private:
  [[nodiscard]] Plan greedyPlan() const {
    Attempt attempt{Reduction(firstAuxiliary_)};
    LargeVector<Term> terms;
    attempt.by("substitute", [&] { terms = substituteFrequentPairs(terms_, 2, attempt.reduction); });
    attempt.reduction.polynomial.terms.take(terms);
    const std::size_t auxiliaries = attempt.reduction.auxiliaries();
    return {auxiliaries, [done = std::move(attempt)] { return done; }};
  }

  void planTermwise() {
    const auto usesIshikawa = [this](const Term& term) {
      return method_ == Quadratization::Ishikawa ||
             (method_ == Quadratization::Auto && prefersIshikawa(term));
    };
    std::size_t auxiliaries = 0;
    for (const Term& term : terms_) auxiliaries += monomialAuxiliaries(term, usesIshikawa(term));
    plans_.push_back({auxiliaries, [this, usesIshikawa] {
                        Attempt attempt{Reduction(firstAuxiliary_)};
                        for (const Term& term : terms_) reduceAlone(term, usesIshikawa(term), attempt);
                        return attempt;
                      }});
  }

  /// A product such as (1 - a) (1 - b) c is many terms, but only one in the complements of a and b.
  void planComplemented() {
    Polynomial polynomial = Polynomial::of(terms_);
    std::vector<Var> flipped;
    for (const Var var : terms_.back().monomial.vars()) {
      Polynomial trial = complemented(polynomial, var);
      if (trial.higher().size() >= polynomial.higher().size()) continue;
      polynomial = std::move(trial);
      flipped.push_back(var);
    }
    if (4 * polynomial.higher().size() > 3 * terms_.size()) return;
    const Terms higher = polynomial.higher();
    const auto inner = std::make_shared<GroupPlanner>(std::vector(higher.begin(), higher.end()),
                                                      firstAuxiliary_, method_, patience_ / 2);
    polynomial.terms.resize(polynomial.terms.size() - higher.size());
    plans_.push_back({inner->leastAuxiliaries(), [inner, polynomial, flipped] {
                        Attempt attempt = inner->build();
                        attempt.reduction.polynomial.add(polynomial);
                        for (const Var var : flipped)
                          attempt.reduction.polynomial = complemented(attempt.reduction.polynomial, var);
                        return attempt;
                      }});
  }

  /// The terms above degree four go first, by substitution or one by one. A cover takes the rest.
  void planCovers(bool substituteTall) {
    auto start = std::make_shared<Attempt>(Attempt{Reduction(firstAuxiliary_)});
    const auto rest = std::make_shared<LargeVector<Term>>();
    Terms terms = terms_;
    if (substituteTall) {
      start->by("substitute", [&] { terms = *rest = substituteFrequentPairs(terms_, 4, start->reduction); });
    } else {
      const auto tall =
          std::ranges::find_if(terms, [](const Term& term) { return term.monomial.degree() > 4; });
      if (!plans_.empty() && static_cast<std::size_t>(terms.end() - tall) > leastAuxiliaries()) return;
      std::for_each(tall, terms.end(),
                    [&](const Term& term) { reduceAlone(term, prefersIshikawa(term), *start); });
      terms = terms.first(tall - terms.begin());
    }
    const auto cover =
        std::make_shared<Cover>(terms, method_ == Quadratization::FourVariable ? Cover::Quads : Cover::Pairs);
    for (const Selection& selection : findSelections(*cover, terms)) {
      plans_.push_back({start->reduction.auxiliaries() + sizeOf(selection), [start, rest, cover, selection] {
                          Attempt attempt = *start;
                          const std::size_t quads = cover->apply(selection, attempt.reduction);
                          const std::size_t pairs = attempt.reduction.end - start->reduction.end - quads;
                          if (quads > 0) attempt.counts["four-variable"] += quads;
                          if (pairs > 0) attempt.counts["substitute"] += pairs;
                          return attempt;
                        }});
    }
  }

  /// It widens the cover to sets of four, where those may pay.
  [[nodiscard]] std::vector<Selection> findSelections(Cover& cover, Terms terms) const {
    if (method_ == Quadratization::FourVariable) return {cover.search(Cover::Quads, {}, patience_)};
    Selection pairs = cover.search(Cover::Pairs, {}, 0), split = cover.evenSplit();
    if (!split.empty()) split = cover.search(Cover::Pairs, split, 0);
    // Where an even split is far ahead, local search would not catch up with it.
    if (!split.empty() && 10 * sizeOf(split) < 8 * sizeOf(pairs)) return {split};
    pairs = cover.search(Cover::Pairs, pairs, patience_);
    if (!split.empty() && sizeOf(split) < sizeOf(pairs)) pairs = split;
    if (method_ == Quadratization::Substitute || cover.quarticCount() > 2 * sizeOf(pairs) + 8) return {pairs};
    cover = Cover(terms, Cover::Both);
    pairs.resize(cover.resourceCount());
    const Selection quads = cover.search(Cover::Quads, {}, patience_ / 8);
    const Selection mixed =
        cover.search(Cover::Both, sizeOf(quads) < sizeOf(pairs) ? quads : pairs, patience_ / 2);
    if (sizeOf(mixed) < std::min(sizeOf(pairs), sizeOf(quads))) return {mixed};
    return {pairs, quads};
  }

  std::vector<Term> terms_;
  Var firstAuxiliary_;
  Quadratization method_;
  std::size_t patience_;
  std::vector<Plan> plans_;
};

} // namespace

Reduction reduceTerms(LargeVector<Term> higher, Var firstAuxiliary, Quadratization method, Effort effort,
                      MethodCounts& counts, int threads) {
  Reduction total(firstAuxiliary);
  if (effort == Effort::Textbook) {
    LargeVector<Term> terms = substituteFrequentPairs(higher, 2, total);
    total.polynomial.terms.take(terms);
    counts["substitute"] += total.auxiliaries();
  } else {
    const std::size_t size = higher.size();
    for (std::vector<Term>& group : connectedGroups(std::move(higher))) {
      const std::size_t perTerm = std::min({coverPatiencePerTerm, 40 * group.size(), coverPatience / size});
      const std::size_t patience = effort == Effort::Search ? perTerm * group.size() : 0;
      Attempt attempt = GroupPlanner(std::move(group), total.end, method, patience, threads).build();
      total.polynomial.constant += attempt.reduction.polynomial.constant;
      total.polynomial.terms.take(attempt.reduction.polynomial.terms);
      total.end = attempt.reduction.end;
      for (const auto& [name, count] : attempt.counts) counts[name] += count;
    }
  }
  normalize(total.polynomial);
  return total;
}

std::size_t estimateAuxiliaries(Terms higher) {
  std::size_t total = 0;
  const Var unused = higher.empty() ? 0 : variablesOf(higher).back() + 1;
  for (std::vector<Term>& group : connectedGroups(LargeVector<Term>(higher)))
    total += variablesOf(group).size() <= 4
                 ? 1
                 : GroupPlanner(std::move(group), unused, Quadratization::Auto, 0).leastAuxiliaries();
  return total;
}

} // namespace quboc
