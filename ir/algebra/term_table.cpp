#include "ir/algebra/term_table.h"

namespace quboc {

void TermTable::grow() {
  LargeVector<Slot> larger(std::max<std::size_t>(4 * slots_.size(), 64));
  for (const Slot& slot : slots_) {
    std::size_t place = slot.hash & (larger.size() - 1);
    while (slot.term != 0 && larger[place].term != 0) place = (place + 1) & (larger.size() - 1);
    if (slot.term != 0) larger[place] = slot;
  }
  slots_ = std::move(larger);
}

void TermTable::add(std::span<const Var> vars, const Number& coefficient) {
  if (vars.empty()) {
    sum_.constant += coefficient;
    return;
  }
  if (2 * sum_.terms.size() >= slots_.size()) grow();
  std::uint64_t mixed = 1;
  for (const Var var : vars) mixed = (std::rotl(mixed, 23) + var) * 0x9e3779b97f4a7c15U;
  const auto hash = static_cast<std::uint32_t>(mixed >> 32U);
  for (std::size_t place = hash & (slots_.size() - 1);; place = (place + 1) & (slots_.size() - 1)) {
    Slot& slot = slots_[place];
    if (slot.term == 0) {
      sum_.add(Monomial(vars), coefficient);
      slot = {hash, static_cast<std::uint32_t>(sum_.terms.size())};
      return;
    }
    if (slot.hash != hash) continue;
    Term& term = sum_.terms[slot.term - 1];
    if (std::ranges::equal(term.monomial.vars(), vars, [](Var a, Var b) { return a == b; })) {
      term.coefficient += coefficient;
      return;
    }
  }
}

void TermTable::moveTo(Polynomial& sum) {
  sum.constant += std::exchange(sum_.constant, 0);
  sum.terms.take(sum_.terms);
  slots_.clear();
}

} // namespace quboc
