#include "ir/energy.h"

#include "ir/algebra/coupling_statistics.h"

#include <mutex>

namespace quboc {
namespace {

/// Fewer couplings take too little memory to be worth making more than once.
constexpr std::size_t leastStreamedCouplings = 100'000;
/// Where a block gives each of its variables fewer couplings, rows are too slow to make more than once.
constexpr std::size_t streamedRunLength = 8;
/// Where blocks give each entry of the matrix more terms than this, adding them up again would be slow.
constexpr std::size_t mostStreamedOverlap = 3;

const Blocks& noBlocks() {
  static const Blocks none;
  return none;
}

bool paysToStream(const Blocks& blocks) {
  const std::size_t couplings = blocks.mostCouplings(), size = blocks.matrixSize();
  // Each variable of a block starts a run of its row.
  std::size_t runs = blocks.squareTerms().size();
  for (const MatrixProduct& product : blocks.products) runs += product.cells().size();
  return couplings > leastStreamedCouplings + streamedRunLength * runs &&
         couplings <= mostStreamedOverlap * size * size / 2 &&
         (blocks.hasSmallNumbers() || MachineBlocks::fit(blocks));
}

} // namespace

struct Energy::Cache {
  std::recursive_mutex mutex;
  std::optional<bool> paysToStream;
  std::optional<Polynomial> expansion;
  /// Without the extents, and with them.
  std::optional<CouplingStatistics> statistics, fullStatistics;
};

Energy::Energy() : Energy(Polynomial()) {}

Energy::Energy(Polynomial terms) : listed_(std::move(terms)), cache_(std::make_shared<Cache>()) {}

bool Energy::isStreamed() const {
  if (blocks_.empty()) return false;
  const std::lock_guard lock(cache_->mutex);
  if (cache_->expansion) return false;
  if (!cache_->paysToStream) cache_->paysToStream = paysToStream(blocks_);
  return *cache_->paysToStream;
}

const Polynomial& Energy::expanded(int threads) const {
  if (blocks_.empty()) return listed_;
  const std::lock_guard lock(cache_->mutex);
  if (!cache_->expansion) {
    Polynomial all = Polynomial::of(linear(), constant());
    CouplingRows(listed_.quadratic(), blocks_, CouplingRows::Upper, threads).appendTo(all.terms);
    all.terms.append(higher());
    cache_->expansion = std::move(all);
  }
  return *cache_->expansion;
}

CouplingRows Energy::upperRows(int threads) const {
  if (isStreamed()) return {listed_.quadratic(), blocks_, CouplingRows::Upper, threads};
  return {expanded(threads).quadratic(), noBlocks(), CouplingRows::Upper, threads};
}

CouplingRows Energy::fullRows(int threads) const {
  if (isStreamed()) return {listed_.quadratic(), blocks_, CouplingRows::Both, threads};
  const Terms couplings = expanded(threads).quadratic();
  return {couplings, noBlocks(), CouplingRows::Both, threads, statistics(threads).degrees};
}

const CouplingStatistics& Energy::statistics(int threads, bool withExtents) const {
  const std::lock_guard lock(cache_->mutex);
  if (cache_->fullStatistics) return *cache_->fullStatistics;
  std::optional<CouplingStatistics>& statistics = withExtents ? cache_->fullStatistics : cache_->statistics;
  if (!statistics && isStreamed())
    statistics = statisticsFromFactors(blocks_, listed_.quadratic(), withExtents, threads);
  if (!statistics) {
    CouplingRows rows = upperRows(threads);
    statistics = couplingStatistics(rows, withExtents, threads);
  }
  return *statistics;
}

std::size_t Energy::couplingCount(int threads) const {
  return isStreamed() ? statistics(threads).count : expanded(threads).quadratic().size();
}

std::size_t Energy::termCount(int threads) const {
  return linear().size() + couplingCount(threads) + higher().size();
}

bool Energy::isConstant(int threads) const { return linear().empty() && termCount(threads) == 0; }

Interval Energy::termwiseRange(int threads) const {
  if (!isStreamed()) return quboc::termwiseRange(expanded(threads).terms, threads);
  Interval total;
  const auto add = [&](const Interval& part) { total = {total.low + part.low, total.high + part.high}; };
  if (statistics(threads).isSmall)
    for (const Interval& part :
         {quboc::termwiseRange(linear()), statistics(threads).sums, quboc::termwiseRange(higher())})
      add(part);
  else
    forEachStretch([&](Terms terms) { add(quboc::termwiseRange(terms)); });
  return total;
}

std::vector<Interval> Energy::productSums(std::size_t variables, int threads) const {
  std::vector<Interval> sums(variables);
  const auto add = [&](const Term& term) {
    for (const Var var : term.monomial.isLinear() ? std::span<const Var>() : term.monomial.vars())
      (term.coefficient.sign() < 0 ? sums[var].low : sums[var].high) += term.coefficient;
  };
  if (!isStreamed() || !statistics(threads, true).isSmall) {
    forEachTerm(add);
    return sums;
  }
  const std::span<const CouplingStatistics::Extent> extents = statistics(threads, true).extents;
  for (Var var = 0; var < extents.size(); ++var) sums[var] = {extents[var].negative, extents[var].positive};
  std::ranges::for_each(higher(), add);
  return sums;
}

CoefficientRange Energy::coefficientRange(int threads) const {
  CoefficientRange range = statistics(threads).range;
  range.fitsDoubles = range.fitsDoubles && constant().fitsDouble();
  for (const Terms terms : {linear(), higher()})
    for (const Term& term : terms) range.add(term.coefficient);
  return range;
}

void Energy::forEachStretch(llvm::function_ref<void(Terms)> visit) const {
  if (!isStreamed()) return visit(expanded().terms);
  visit(linear());
  CouplingRows rows = upperRows(1);
  for (std::size_t band = 0; band < rows.bandCount(); ++band) visit(rows.band(band, 0));
  visit(higher());
}

std::optional<Polynomial> Energy::dropCache() {
  if (cache_.use_count() != 1) {
    cache_ = std::make_shared<Cache>();
    return {};
  }
  cache_->paysToStream.reset();
  cache_->statistics.reset();
  cache_->fullStatistics.reset();
  return std::exchange(cache_->expansion, {});
}

void Energy::add(Polynomial terms, int threads) {
  dropCache();
  listed_.constant += terms.constant;
  if (listed_.terms.empty()) {
    listed_.terms = std::move(terms.terms);
    normalize(listed_, threads);
  } else if (!terms.terms.empty()) {
    normalizeWith(listed_, std::move(terms.terms), threads);
  }
}

void Energy::addSorted(LargeVector<Term> terms, int threads) {
  dropCache();
  // The longer list is left where it is.
  if (terms.size() > listed_.terms.size()) std::swap(terms, listed_.terms);
  if (!terms.empty()) normalizeWith(listed_, std::move(terms), threads);
}

void Energy::add(Polynomial terms, Blocks blocks, const Algebra& algebra) {
  add(std::move(terms), algebra.threads);
  add(blocks.diagonal(algebra.variables), algebra.threads);
  blocks_.append(std::move(blocks));
}

void Energy::multiplyBy(const Number& factor) {
  if (factor == 1) return;
  std::optional<Polynomial> expansion = dropCache();
  listed_.multiplyBy(factor);
  blocks_.multiplyBy(factor);
  if (expansion && !isStreamed()) (cache_->expansion = std::move(expansion))->multiplyBy(factor);
}

Polynomial Energy::takeHigherTerms() {
  dropCache();
  Polynomial taken;
  for (Term& term : std::span(listed_.terms).last(higher().size())) taken.terms.push_back(std::move(term));
  listed_.terms.resize(listed_.terms.size() - taken.terms.size());
  return taken;
}

void Energy::substitute(Variables from, const Algebra& to, Substitution substitution,
                        const Renumbering& renumbering) {
  std::optional<Polynomial> expansion = dropCache();
  substitution(listed_);
  if (blocks_.empty()) return;
  BlockImages images = substituteBlocks(std::exchange(blocks_, {}), from, to, substitution, renumbering);
  add(std::move(images.terms), to.threads);
  blocks_ = std::move(images.blocks);
  // Rewriting the expansion in place costs less than making it again.
  if (!expansion || blocks_.empty() || isStreamed()) return;
  substitution(*expansion);
  cache_->expansion = std::move(expansion);
}

Polynomial& Energy::flatten(int threads) {
  const Polynomial& all = expanded(threads);
  // Keeps an expansion that is shared with a copy.
  const std::shared_ptr<Cache> shared = cache_.use_count() == 1 ? nullptr : cache_;
  if (std::optional<Polynomial> own = dropCache())
    listed_ = std::move(*own);
  else if (!blocks_.empty())
    listed_ = all;
  blocks_ = {};
  return listed_;
}

Number evaluate(const Energy& energy, std::span<const Number> values) {
  return evaluate(energy.listed(), values) + energy.blocks().evaluateCouplings(values);
}

} // namespace quboc
