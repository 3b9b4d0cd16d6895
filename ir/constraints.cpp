#include "ir/constraints.h"

namespace quboc {

std::string Constraints::name(const Row& row) const {
  std::string text = families[row.family].name;
  if (row.label != 0) text.append("[").append(label(row)).append("]");
  return text;
}

Row& Constraints::add(std::string_view label, const Polynomial& polynomial, const Number& lower,
                      const Number& upper) {
  Row& row = appendTo(rows);
  row.family = static_cast<std::uint32_t>(families.size() - 1);
  if (!label.empty()) {
    row.label = static_cast<std::uint32_t>(labels_.size());
    if (labels_.size() + label.size() >= UINT32_MAX)
      fault("the names of the constraints take more than 4 GB");
    labels_.append(label.data(), label.size()).push_back('\0');
  }
  row.lower = lower;
  row.upper = upper;
  assign(row, polynomial);
  return row;
}

void Constraints::reserveFor(const Constraints& sample, std::size_t times) {
  rows.reserve(rows.size() + sample.rows.size() * times);
  terms_.reserve(terms_.size() + sample.terms_.size() * times);
  // Later labels have more digits.
  labels_.reserve(labels_.size() + 2 * sample.labels_.size() * times);
}

void Constraints::append(Constraints& other) {
  if (labels_.size() + other.labels_.size() >= UINT32_MAX)
    fault("the names of the constraints take more than 4 GB");
  for (Row& row : other.rows) {
    row.family = static_cast<std::uint32_t>(families.size() - 1);
    row.begin += terms_.size();
    if (row.label != 0) row.label += labels_.size() - 1;
    appendTo(rows, std::move(row));
  }
  terms_.insert(terms_.end(), std::move_iterator(other.terms_.begin()),
                std::move_iterator(other.terms_.end()));
  labels_.append(other.labels_, 1);
  other.rows.clear();
  other.terms_.clear();
  other.labels_.resize(1);
}

void Constraints::assign(Row& row, const Polynomial& polynomial) {
  if (polynomial.terms.size() <= row.size) {
    std::copy(polynomial.terms.begin(), polynomial.terms.end(), terms_.begin() + row.begin);
  } else {
    row.begin = static_cast<std::uint32_t>(terms_.size());
    for (const Term& term : polynomial.terms) appendTo(terms_, term);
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
