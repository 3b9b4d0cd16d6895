#include "ir/row_list.h"
#include "ir/pair_access.h"

#include <numeric>

namespace quboc {

RowList::RowList(const Constraints& constraints, const RowSet& set, const Proof* proof, bool arePenalties)
    : constraints_(constraints), rows_(set.rows), pairs_(pairsOf(set)),
      proof_(proof != nullptr && !proof->isEmpty() ? proof : nullptr), arePenalties_(arePenalties),
      familyStarts_(constraints.families.size() + 1) {
  for (const Row& row : rows_) ++familyStarts_[row.family + 1];
  for (const PairRows& family : pairs_) {
    familyStarts_[family.shared.family + 1] = family.size();
    pairsBefore_.push_back(pairsBefore_.back() + family.size());
  }
  std::partial_sum(familyStarts_.begin(), familyStarts_.end(), familyStarts_.begin());
}

RowList::Slot RowList::locate(std::size_t index) const {
  const auto later = std::ranges::partition_point(
      pairs_, [&](const PairRows& family) { return startOf(family.shared.family + 1) <= index; });
  if (later != pairs_.end() && startOf(later->shared.family) <= index)
    return {&*later, index - startOf(later->shared.family)};
  return {nullptr, index - pairsBefore_[later - pairs_.begin()]};
}

Certificate RowList::certificateAt(Slot slot) const {
  if (slot.family == nullptr) return proof_->certificates[slot.index];
  Certificate certificate = proof_->pairCertificates[slot.family - pairs_.data()];
  const auto [a, b] = slot.family->ends[slot.index];
  if (certificate.rule == Rule::Repair) certificate.bound = proof_->pairBound(*slot.family, a, b);
  return certificate;
}

Certificate RowList::certificate(std::size_t index) const { return certificateAt(locate(index)); }

void RowList::load(std::size_t index, Entry& entry) const {
  const Slot slot = locate(index);
  if (proof_ != nullptr) entry.certificate = certificateAt(slot);
  entry.literals = {};
  if (slot.family == nullptr) {
    entry.row = rows_[slot.index];
    entry.label = constraints_.label(entry.row);
    entry.terms = constraints_.terms(entry.row);
    if (proof_ != nullptr) entry.literals = proof_->literalsOf(entry.certificate);
    return;
  }
  entry.row = arePenalties_ ? slot.family->shared : slot.family->row(slot.index, entry.pairTerms);
  entry.terms = entry.pairTerms;
  entry.label.clear();
  slot.family->appendLabel(slot.index, entry.label);
  if (proof_ == nullptr) return;
  const auto [a, b] = slot.family->ends[slot.index];
  entry.row.weight = pairWeight(*slot.family, a, b, *proof_);
  // A penalty keeps no witness, and its variables may have been renumbered.
  if (entry.certificate.rule != Rule::Repair || arePenalties_) return;
  const bool secondIsCheaper =
      std::tie(proof_->flipBound(*slot.family, 1, b), b) < std::tie(proof_->flipBound(*slot.family, 0, a), a);
  entry.pairLiteral = slot.family->literals({a, b})[secondIsCheaper ? 1 : 0];
  entry.literals = {&entry.pairLiteral, 1};
}

} // namespace quboc
