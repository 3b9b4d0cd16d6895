#include "ir/constraints.h"

namespace quboc {

std::string Constraints::name(const Row& row) const {
  std::string text = families[row.family].name;
  if (row.label != 0) text.append("[").append(label(row)).append("]");
  return text;
}

std::size_t Constraints::rowCount() const {
  std::size_t count = rows.size();
  for (const PackedConflicts& conflicts : packed) count += conflicts.pairs.size();
  return count;
}

std::size_t Constraints::termCount() const {
  std::size_t count = terms_.size();
  for (const PackedConflicts& conflicts : packed)
    count += conflicts.pairs.size() * (conflicts.asProducts ? 1 : 2);
  return count;
}

void Constraints::checkRoomForLabels(std::size_t bytes) const {
  if (labels_.size() + bytes >= UINT32_MAX) fault("the names of the constraints take more than 4 GB");
}

Row& Constraints::add(std::string_view label, const Polynomial& polynomial, const Number& lower,
                      const Number& upper) {
  Row& row = rows.emplace_back();
  row.family = static_cast<std::uint32_t>(families.size() - 1);
  if (!label.empty()) {
    checkRoomForLabels(label.size());
    row.label = static_cast<std::uint32_t>(labels_.size());
    labels_.append(label);
    labels_.push_back('\0');
  }
  row.lower = lower;
  row.upper = upper;
  assign(row, polynomial);
  return row;
}

void Constraints::append(Constraints& other) {
  checkRoomForLabels(other.labels_.size());
  for (Row& row : other.rows) {
    row.family = static_cast<std::uint32_t>(families.size() - 1);
    row.begin += terms_.size();
    if (row.label != 0) row.label += labels_.size() - 1;
  }
  rows.take(other.rows);
  terms_.take(other.terms_);
  labels_.append(std::span<const char>(other.labels_).subspan(1));
  other.labels_.resize(1);
}

void Constraints::unpack() {
  const std::size_t plain = rows.size();
  Polynomial left;
  std::string label;
  for (const PackedConflicts& conflicts : std::exchange(packed, {})) {
    const std::int32_t* index = conflicts.indices.data();
    for (const Term& pair : conflicts.pairs) {
      label.clear();
      for (std::size_t part = 0; part < conflicts.arity; ++part)
        label.append(part > 0 ? "," : "").append(std::to_string(*index++));
      left.terms.clear();
      if (conflicts.asProducts)
        left.terms.push_back(pair);
      else
        for (const Var var : pair.monomial.vars()) left.add(Monomial(var), 1);
      add(label, left, conflicts.asProducts ? 0 : -Number::infinity(), conflicts.asProducts ? 0 : 1).family =
          conflicts.family;
    }
  }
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
