#include "ir/constraints.h"

#include "ir/pair_access.h"

namespace quboc {
namespace {

bool violates(const PairRows& family, const PairRows::Ends& ends, std::span<const Number> values) {
  return values[ends[0]].isZero() != family.forbidden[0] && values[ends[1]].isZero() != family.forbidden[1];
}

} // namespace

bool RowSet::anyUnlisted(llvm::function_ref<bool(const Row&)> holds) const {
  return std::ranges::any_of(pairs_, holds, &PairRows::shared);
}

std::span<const Row> Constraints::rowsOf(std::uint32_t family) const {
  return {std::ranges::lower_bound(rows, family, {}, &Row::family),
          std::ranges::upper_bound(rows, family, {}, &Row::family)};
}

std::size_t RowSet::rowCount() const {
  std::size_t count = rows.size();
  for (const PairRows& family : pairs_) count += family.size();
  return count;
}

std::size_t Constraints::termCount() const {
  std::size_t count = terms_.size();
  for (const PairRows& family : pairs_) count += family.size() * family.shape.size();
  return count;
}

void Constraints::visitUnlistedRows(std::size_t most,
                                    llvm::function_ref<void(const Row&, Terms)> visit) const {
  PairTerms shape;
  for (const PairRows& family : pairs_) {
    for (std::size_t index = 0; index < std::min(family.size(), most); ++index) {
      const Row row = family.row(index, shape);
      visit(row, shape);
    }
  }
}

bool Constraints::holdAt(std::span<const Number> values) const {
  for (const PairRows& family : pairs_)
    for (const PairRows::Ends& ends : family.ends)
      if (violates(family, ends, values)) return false;
  return std::ranges::all_of(rows, [&](const Row& row) {
    const Number value = evaluate(terms(row), values);
    return value >= row.lower && value <= row.upper;
  });
}

void Constraints::visitViolations(std::span<const Number> values,
                                  llvm::function_ref<void(std::string, Number)> visit) const {
  auto family = pairs_.begin();
  PairTerms shape;
  const auto visitPairsBefore = [&](std::size_t end) {
    for (; family != pairs_.end() && family->shared.family < end; ++family) {
      for (std::size_t index = 0; index < family->size(); ++index) {
        if (!violates(*family, family->ends[index], values)) continue;
        std::string indices;
        family->appendLabel(index, indices);
        const Row row = family->row(index, shape);
        visit(families[row.family].rowName(indices), excess(evaluate(shape, values), row.lower, row.upper));
      }
    }
  };
  for (const Row& row : rows) {
    visitPairsBefore(row.family);
    if (Number amount = excess(evaluate(terms(row), values), row.lower, row.upper); !amount.isZero())
      visit(name(row), std::move(amount));
  }
  visitPairsBefore(families.size());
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
  if (PairRows* more = lastPairsOf(other); more != nullptr && !lastHasRows()) {
    PairRows* own = lastPairsOf(*this);
    if (own == nullptr) {
      pairs_.emplace_back(std::move(*more)).shared.family = lastFamily();
      return other.pairs_.clear();
    }
    if (own->hasShape(more->shape, more->shared.lower, more->shared.upper)) {
      own->labels.take(own->size(), more->labels);
      own->ends.edit().take(more->ends.edit());
      own->written.edit().take(more->written.edit());
      return other.pairs_.clear();
    }
  }
  other.listLastFamily();
  if (other.rows.empty()) return;
  listLastFamily();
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

void Constraints::listLastFamily() {
  if (lastPairsOf(*this) == nullptr) return;
  addRowsOf(pairs_.back());
  pairs_.pop_back();
}

void Constraints::clearLastFamily() {
  if (lastPairsOf(*this) != nullptr) pairs_.pop_back();
  while (lastHasRows()) rows.pop_back();
}

void Constraints::listRows() {
  const std::size_t plain = rows.size();
  sortedPairs_ = {};
  for (const PairRows& family : std::exchange(pairs_, {})) addRowsOf(family);
  std::inplace_merge(rows.begin(), rows.begin() + plain, rows.end(),
                     [](const Row& a, const Row& b) { return a.family < b.family; });
}

void Constraints::substituteUnlisted(Variables variables, llvm::function_ref<void(Polynomial&)> substitute) {
  if (isListed()) return;
  constexpr Var none = UINT32_MAX;
  std::vector<Var> numbers;
  for (Var var = 0; var < variables.size(); ++var) {
    Polynomial image = Polynomial::of(var);
    if (variables[var].domain == Domain::Binary) substitute(image);
    const bool isVariable = image.constant.isZero() && image.terms.size() == 1 && image.degree() == 1 &&
                            image.terms[0].coefficient == 1;
    numbers.push_back(isVariable ? image.terms[0].monomial.first() : none);
  }
  for (const PairRows& family : pairs_)
    for (const auto [a, b] : family.ends)
      if (numbers[a] == none || numbers[b] == none || numbers[a] == numbers[b]) return listRows();
  for (PairRows& family : pairs_)
    for (PairRows::Ends& ends : family.ends.edit()) ends = {numbers[ends[0]], numbers[ends[1]]};
  sortedPairs_ = {};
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

RowSet Constraints::takeRows() {
  terms_ = LargeVector<Term>();
  for (Row& row : rows) row.begin = row.size = 0;
  return std::exchange(static_cast<RowSet&>(*this), {});
}

} // namespace quboc
