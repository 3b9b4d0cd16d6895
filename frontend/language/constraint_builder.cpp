#include "frontend/language/constraint_builder.h"

namespace quboc {
namespace {

bool fitsPairIndex(Key key) {
  return (key >= PairRows::leastNumber && key <= INT32_MAX) || key < INT64_MIN - PairRows::leastNumber;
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
  constraints_.unpackLastFamily();
  label_.clear();
  expander_.evaluator.symbols().appendLabel(label_, indices_);
  constraints_.add(label_, left, lower, upper);
}

PairRows& ConstraintBuilder::beginPairs(PairRows shape) {
  PairRows& pairs = constraints_.pairs.emplace_back(std::move(shape));
  pairs.shared.family = constraints_.lastFamily();
  pairs.arity = slots_.size();
  pairs.words = expander_.evaluator.symbols().texts();
  return pairs;
}

bool ConstraintBuilder::addAsPair(const Polynomial& left, const Number& lower, const Number& upper) {
  if (slots_.empty() || constraints_.lastHasRows() || !expander_.fastPaths.keepPairs) return false;
  const std::optional<PairRows::Ends> ends = splitIntoShape(left.terms, shape_);
  const auto isBit = [&](Var var) { return expander_.problem.variables[var].domain == Domain::Binary; };
  if (!ends || !std::ranges::all_of(*ends, isBit) || !std::ranges::all_of(indices_, fitsPairIndex))
    return false;
  const Number low = lower - left.constant, high = upper - left.constant;
  PairRows* pairs = constraints_.lastPairs();
  if (pairs == nullptr)
    if (std::optional<PairRows> shape = PairRows::withShape(shape_, low, high))
      pairs = &beginPairs(std::move(*shape));
  if (pairs == nullptr || !pairs->hasShape(shape_, low, high)) return false;
  pairs->ends.push_back(*ends);
  for (const Key index : indices_) pairs->indices.push_back(pairIndexOf(index));
  return true;
}

PairRows& ConstraintBuilder::addPairs(const PairRows& shape, const Batch& batch,
                                      const std::array<Batch::Column, 2>& ends) {
  PairRows& pairs = constraints_.lastPairs() != nullptr ? *constraints_.lastPairs() : beginPairs(shape);
  const std::size_t size = batch.size(), arity = slots_.size();
  PairRows::Ends* const added = pairs.ends.extend(size);
  std::int32_t* const indices = pairs.indices.extend(size * arity);
  bool fit = true;
  for (std::size_t round = 0; round < size; ++round) {
    added[round] = {static_cast<Var>(ends[0][round]), static_cast<Var>(ends[1][round])};
    fit &= ends[0][round] != ends[1][round];
  }
  for (std::size_t part = 0; part < arity; ++part) {
    const std::uint32_t slot = slots_[part];
    for (std::size_t round = 0; round < size; ++round) {
      const Key key = batch.slot(slot, round);
      indices[round * arity + part] = pairIndexOf(key);
      fit &= fitsPairIndex(key);
    }
  }
  if (!fit) throw Batch::Unsupported();
  return pairs;
}

} // namespace quboc
