#include "frontend/sema/memo.h"

#include <set>

namespace quboc {
namespace {

/// The slots that the expression reads, without those of its own loops.
void collectInputs(const Expr& expr, std::set<std::uint32_t>& slots) {
  if (expr.op == Op::Slot) slots.insert(static_cast<std::uint32_t>(expr.key));
  for (const Expr& operand : expr.operands) collectInputs(operand, slots);
  for (const Clause& clause : expr.clauses) collectInputs(clause.value, slots);
  for (const std::uint32_t own : loopSlots(expr.clauses)) slots.erase(own);
}

} // namespace

Memo::Value Memo::sharedValueOf(Identity identity, llvm::function_ref<Value(bool)> compute) {
  std::unique_lock lock(shared_->mutex);
  if (const auto found = shared_->values.find(identity); found != shared_->values.end()) return found->second;
  lock.unlock();
  Value value = compute(true);
  lock.lock();
  return shared_->values.try_emplace(identity, std::move(value)).first->second;
}

Memo::Value Memo::valueOf(const Expr& expr, std::span<const Key> slots,
                          llvm::function_ref<Value(bool)> compute) {
  const Identity identity{&expr, expr.text.data()};
  const auto [found, isNew] = entries_.try_emplace(identity);
  Entry& entry = found->second;
  if (isNew) {
    std::set<std::uint32_t> inputs;
    collectInputs(expr, inputs);
    for (const std::uint32_t slot : inputs) entry.inputs.emplace_back(slot, 0);
  }
  for (auto& [slot, held] : entry.inputs)
    if (std::exchange(held, slots[slot]) != slots[slot]) entry.value.reset();
  if (entry.value) return *entry.value;
  Value value = entry.inputs.empty() ? sharedValueOf(identity, compute) : compute(false);
  // Computing it may have added entries, and moved this one.
  entries_[identity].value = value;
  return value;
}

} // namespace quboc
