#include "frontend/eval/constraint_builder.h"
#include "ir/pair_access.h"

namespace quboc {
namespace {

bool fitsPairIndex(Key key) {
  return (key >= PairLabels::leastNumber && key <= INT32_MAX) || key < INT64_MIN - PairLabels::leastNumber;
}

std::int32_t pairIndexOf(Key key) {
  return static_cast<std::int32_t>(isString(key) ? key - INT64_MIN + INT32_MIN : key);
}

} // namespace

void ConstraintBuilder::beginRound(const Evaluator& evaluator) {
  for (std::size_t part = 0; part < slots_.size(); ++part) indices_[part] = evaluator.slots[slots_[part]];
}

void ConstraintBuilder::beginRound(const Batch& batch, std::size_t round) {
  for (std::size_t part = 0; part < slots_.size(); ++part) indices_[part] = batch.slot(slots_[part], round);
}

void ConstraintBuilder::add(const Polynomial& left, const Number& lower, const Number& upper) {
  if (addAsPair(left, lower, upper)) return;
  constraints_.listLastFamily();
  label_.clear();
  expander_.evaluator.symbols().appendLabel(label_, indices_);
  constraints_.add(label_, left, lower, upper);
}

PairRows& ConstraintBuilder::beginPairs(PairRows shape) {
  PairRows& pairs = pairsOf(constraints_).emplace_back(std::move(shape));
  pairs.shared.family = constraints_.lastFamily();
  pairs.labels = {slots_.size() - innerArity_, innerArity_, expander_.evaluator.symbols().texts()};
  return pairs;
}

void ConstraintBuilder::beginStretch(PairRows& pairs, std::size_t row, std::span<const Key> outer) {
  llvm::SmallVector<PairLabels::Index, 8> indices;
  for (const Key key : outer) indices.push_back(pairIndexOf(key));
  pairs.labels.beginStretch(row, indices);
}

bool ConstraintBuilder::addAsPair(const Polynomial& left, const Number& lower, const Number& upper) {
  if (slots_.empty() || constraints_.lastHasRows() || !expander_.fastPaths.keepPairs) return false;
  const std::optional<PairRows::Ends> ends = splitIntoShape(left.terms, shape_);
  const auto isBit = [&](Var var) { return expander_.problem.variables[var].domain == Domain::Binary; };
  if (!ends || !std::ranges::all_of(*ends, isBit) || !std::ranges::all_of(indices_, fitsPairIndex))
    return false;
  const Number low = lower - left.constant, high = upper - left.constant;
  PairRows* pairs = lastPairsOf(constraints_);
  if (pairs == nullptr)
    if (std::optional<PairRows> shape = PairRows::withShape(shape_, low, high))
      pairs = &beginPairs(std::move(*shape));
  if (pairs == nullptr || !pairs->hasShape(shape_, low, high)) return false;
  const std::span<const Key> indices = indices_;
  beginStretch(*pairs, pairs->size(), indices.first(indices.size() - innerArity_));
  std::ranges::transform(indices.last(innerArity_), pairs->labels.extend(1), pairIndexOf);
  pairs->ends.edit().push_back(*ends);
  return true;
}

PairRows& ConstraintBuilder::addPairs(const PairRows& shape, const Batch& batch,
                                      const std::array<Batch::Column, 2>& ends) {
  PairRows& pairs = lastPairsOf(constraints_) != nullptr ? *lastPairsOf(constraints_) : beginPairs(shape);
  const std::size_t size = batch.size(), before = pairs.size(), outerArity = slots_.size() - innerArity_;
  PairRows::Ends* const added = pairs.ends.edit().extend(size);
  PairLabels::Index* const indices = pairs.labels.extend(size);
  bool fit = true;
  for (std::size_t round = 0; round < size; ++round) {
    added[round] = {static_cast<Var>(ends[0][round]), static_cast<Var>(ends[1][round])};
    fit &= ends[0][round] != ends[1][round];
  }
  for (std::size_t round = 0; round < size && outerArity > 0; round = batch.endOfOuterIteration(round)) {
    beginRound(batch, round);
    fit &= std::ranges::all_of(indices_, fitsPairIndex);
    beginStretch(pairs, before + round, std::span(indices_).first(outerArity));
  }
  for (std::size_t part = 0, arity = innerArity_; part < arity; ++part) {
    const Batch::Column& keys = batch.innerSlot(slots_[outerArity + part]);
    for (std::size_t round = 0; round < size; ++round) {
      indices[round * arity + part] = pairIndexOf(keys[round]);
      fit &= fitsPairIndex(keys[round]);
    }
  }
  if (!fit) throw Batch::Unsupported();
  return pairs;
}

} // namespace quboc
