#include "ir/constraints.h"

namespace quboc {

std::span<const Row> Constraints::rowsOf(std::uint32_t family) const {
  return {std::ranges::lower_bound(rows, family, {}, &Row::family),
          std::ranges::upper_bound(rows, family, {}, &Row::family)};
}

std::size_t Constraints::rowCount() const {
  std::size_t count = rows.size();
  for (const PairRows& family : pairs) count += family.size();
  return count;
}

std::size_t Constraints::termCount() const {
  std::size_t count = terms_.size();
  for (const PairRows& family : pairs) count += family.size() * family.shape.size();
  return count;
}

void Constraints::checkRoomForLabels(std::size_t bytes) const {
  if (labels_.size() + bytes >= UINT32_MAX) fault("the names of the constraints take more than 4 GB");
}

std::uint32_t Constraints::addLabel(std::string_view label) {
  if (label.empty()) return 0;
  checkRoomForLabels(label.size());
  labels_.append(label);
  labels_.push_back('\0');
  return static_cast<std::uint32_t>(labels_.size() - label.size() - 1);
}

Row& Constraints::add(std::string_view label, const Polynomial& polynomial, const Number& lower,
                      const Number& upper) {
  Row& row = rows.emplace_back();
  row.family = lastFamily();
  row.label = addLabel(label);
  row.lower = lower;
  row.upper = upper;
  assign(row, polynomial);
  return row;
}

void Constraints::append(Constraints& other) {
  if (PairRows* more = other.lastPairs(); more != nullptr && !lastHasRows()) {
    PairRows* own = lastPairs();
    if (own == nullptr) {
      pairs.emplace_back(std::move(*more)).shared.family = lastFamily();
      return other.pairs.clear();
    }
    if (own->hasShape(more->shape, more->shared.lower, more->shared.upper)) {
      own->labels.take(own->size(), more->labels);
      own->ends.edit().take(more->ends.edit());
      own->written.edit().take(more->written.edit());
      return other.pairs.clear();
    }
  }
  other.unpackLastFamily();
  if (other.rows.empty()) return;
  unpackLastFamily();
  checkRoomForLabels(other.labels_.size());
  for (Row& row : other.rows) {
    row.family = lastFamily();
    row.begin += terms_.size();
    if (row.label != 0) row.label += labels_.size() - 1;
  }
  rows.take(other.rows);
  terms_.take(other.terms_);
  labels_.append(std::span<const char>(other.labels_).subspan(1));
  other.labels_.resize(1);
}

PairRows* Constraints::lastPairs() {
  return !pairs.empty() && pairs.back().shared.family == lastFamily() ? &pairs.back() : nullptr;
}

void Constraints::addRowsOf(const PairRows& family) {
  PairTerms terms;
  std::string label;
  for (std::size_t index = 0; index < family.size(); ++index) {
    Row& row = rows.emplace_back(family.row(index, terms));
    label.clear();
    family.appendLabel(index, label);
    row.label = addLabel(label);
    row.begin = static_cast<std::uint32_t>(terms_.size());
    row.size = static_cast<std::uint32_t>(terms.size());
    terms_.append(terms);
  }
}

void Constraints::unpackLastFamily() {
  if (lastPairs() == nullptr) return;
  addRowsOf(pairs.back());
  pairs.pop_back();
}

void Constraints::clearLastFamily() {
  if (lastPairs() != nullptr) pairs.pop_back();
  while (lastHasRows()) rows.pop_back();
}

void Constraints::unpackPairs() {
  const std::size_t plain = rows.size();
  sortedPairs = {};
  for (const PairRows& family : std::exchange(pairs, {})) addRowsOf(family);
  std::inplace_merge(rows.begin(), rows.begin() + plain, rows.end(),
                     [](const Row& a, const Row& b) { return a.family < b.family; });
}

void Constraints::assign(Row& row, const Polynomial& polynomial) {
  if (polynomial.terms.size() <= row.size) {
    std::copy(polynomial.terms.begin(), polynomial.terms.end(), terms_.begin() + row.begin);
  } else {
    row.begin = static_cast<std::uint32_t>(terms_.size());
    terms_.append(polynomial.terms);
  }
  row.size = static_cast<std::uint32_t>(polynomial.terms.size());
  if (polynomial.constant.isZero()) return;
  row.lower -= polynomial.constant;
  row.upper -= polynomial.constant;
}

void Constraints::negate(Row& row) {
  for (Term& term : terms(row)) term.coefficient = -term.coefficient;
  row.lower = -std::exchange(row.upper, -row.lower);
}

LargeVector<Row> Constraints::takeRows() {
  terms_ = LargeVector<Term>();
  for (Row& row : rows) row.begin = row.size = 0;
  return std::exchange(rows, {});
}

} // namespace quboc
