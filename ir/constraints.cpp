#include "ir/constraints.h"

namespace quboc {

std::string Constraints::name(const Row& row) const {
  std::string text = families[row.family].name;
  if (row.label != 0) text.append("[").append(label(row)).append("]");
  return text;
}

Row& Constraints::add(std::string_view label, const Polynomial& polynomial, const Number& lower,
                      const Number& upper) {
  Row& row = rows.emplace_back();
  row.family = static_cast<std::uint32_t>(families.size() - 1);
  if (!label.empty()) {
    row.label = static_cast<std::uint32_t>(labels_.size());
    if (labels_.size() + label.size() >= UINT32_MAX)
      fault("the names of the constraints take more than 4 GB");
    labels_.resize(labels_.size() + label.size() + 1);
    std::copy(label.begin(), label.end(), labels_.data() + row.label);
  }
  row.lower = lower;
  row.upper = upper;
  assign(row, polynomial);
  return row;
}

void Constraints::append(Constraints&& other) {
  if (labels_.size() + other.labels_.size() >= UINT32_MAX)
    fault("the names of the constraints take more than 4 GB");
  for (Row& row : other.rows) {
    row.family = static_cast<std::uint32_t>(families.size() - 1);
    row.begin += terms_.size();
    if (row.label != 0) row.label += labels_.size() - 1;
    rows.push_back(std::move(row));
  }
  terms_.insert(terms_.end(), std::move_iterator(other.terms_.begin()),
                std::move_iterator(other.terms_.end()));
  labels_.insert(labels_.end(), other.labels_.begin() + 1, other.labels_.end());
  other.rows.clear();
  other.terms_.clear();
  other.labels_.resize(1);
}

void Constraints::assign(Row& row, const Polynomial& polynomial) {
  if (polynomial.terms.size() <= row.size) {
    std::copy(polynomial.terms.begin(), polynomial.terms.end(), terms_.begin() + row.begin);
  } else {
    row.begin = static_cast<std::uint32_t>(terms_.size());
    for (const Term& term : polynomial.terms) terms_.push_back(term);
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
