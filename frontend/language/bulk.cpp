#include "frontend/language/bulk.h"

#include "algebra/dense_sum.h"
#include "frontend/language/chunks.h"
#include "support/limits.h"

namespace quboc {
namespace {

/// A summand's term in each round of a batch.
class TermColumns {
public:
  void evaluate(Batch& batch, const Summand& summand, const Number& factor) {
    batch.product(factor * summand.sign, summand.constants, coefficients_);
    degree_ = summand.variables.size();
    for (std::size_t k = 0; k < degree_; ++k) batch.variables(*summand.variables[k], variables_[k]);
  }

  [[gnu::always_inline]] void addTo(Polynomial& sum, std::size_t round, const Algebra& algebra) {
    Number& coefficient = coefficients_[round];
    if (coefficient.isZero()) return;
    if (degree_ == 0) {
      sum.constant += coefficient;
      return;
    }
    const auto a = static_cast<Var>(variables_[0][round]);
    if (degree_ == 1) return sum.add(Monomial(a), std::move(coefficient));
    const auto b = static_cast<Var>(variables_[1][round]);
    if (a != b) [[likely]]
      return sum.add(Monomial(std::min(a, b), std::max(a, b)), std::move(coefficient));
    std::array square{a, a};
    algebra.addProduct(sum, square, coefficient);
  }

private:
  Batch::Numbers coefficients_;
  std::array<Batch::Column, 2> variables_;
  std::size_t degree_ = 0;
};

/// Where filters hide whether loops pass a limit, counts what they would make, so that `check` can refuse it
/// before it takes any memory.
void countAhead(const Expander& expander, std::span<const Clause> clauses, std::size_t limit,
                llvm::function_ref<std::size_t(Batch&)> countOf,
                llvm::function_ref<void(std::size_t)> check) {
  if (std::ranges::none_of(clauses, [](const Clause& clause) { return clause.names.empty(); })) return;
  std::size_t total = 0;
  runInChunks<std::size_t>(
      expander, clauses, {static_cast<double>(limit), limits::loopSteps},
      [&](Batch& batch, std::size_t& count) { count += countOf(batch); },
      [&](std::size_t& count) { check(total += std::exchange(count, 0)); });
}

std::size_t countTerms(Batch& batch, std::span<const Summand> summands) {
  Batch::Numbers coefficients;
  std::size_t count = 0;
  for (const Summand& summand : summands) {
    if (summand.variables.empty()) continue;
    batch.product(1, summand.constants, coefficients);
    count += batch.size() - std::count(coefficients.begin(), coefficients.begin() + batch.size(), 0);
  }
  return count;
}

} // namespace

void refuseTooManyRows(const Expander& expander, const Expr& condition, std::span<const Clause> clauses) {
  if (condition.op != Op::Compare || condition.isConstant()) return;
  countAhead(
      expander, clauses, limits::constraints, [](Batch& batch) { return batch.size(); }, checkRowCount);
}

void refuseTooManyTerms(const Expander& expander, std::span<const Summand> summands,
                        std::span<const Clause> clauses) {
  const Algebra algebra = expander.algebra();
  countAhead(
      expander, clauses, algebra.maxTerms, [&](Batch& batch) { return countTerms(batch, summands); },
      [&](std::size_t count) { algebra.checkSize(static_cast<double>(count)); });
}

bool addSumInBulk(const Expander& expander, const Expr& sum, const Number& factor, Polynomial& result) {
  std::vector<Summand> summands;
  if (sum.clauses.empty() || !multiplyOut(sum.operands[0], {}, summands)) return false;
  const Algebra algebra = expander.algebra();
  refuseTooManyTerms(expander, summands, sum.clauses);
  struct Part {
    TermColumns columns;
    Polynomial sum;
  };
  const std::size_t sizeBefore = result.terms.size();
  Number constant;
  const auto fill = [&](Batch& batch, Part& part) {
    for (const Summand& summand : summands) {
      part.columns.evaluate(batch, summand, factor);
      for (std::size_t round = 0, size = batch.size(); round < size; ++round)
        part.columns.addTo(part.sum, round, algebra);
    }
    algebra.checkSize(static_cast<double>(part.sum.terms.size()));
  };
  std::optional<DenseSum> table;
  std::optional<double> rounds;
  const std::size_t entries = DenseSum::entriesFor(algebra.variables.size());
  std::size_t count = sizeBefore;
  const auto join = [&](Part& part) {
    LargeVector<Term>& terms = part.sum.terms;
    algebra.checkSize(static_cast<double>(count += terms.size()));
    // A table pays if the loops have a round for each entry, and the terms show that it will not stay empty.
    if (!table && 16 * (count - sizeBefore) >= entries) {
      if (!rounds) rounds = estimateRounds(expander.evaluator, sum.clauses);
      if (*rounds >= static_cast<double>(entries)) table.emplace(algebra.variables.size());
    }
    if (table)
      table->add(terms);
    else
      result.terms.take(terms);
    terms.clear();
    constant += std::exchange(part.sum.constant, 0);
  };
  const bool done = runInChunks<Part>(
      expander, sum.clauses, {expander.fastPaths.leastBulkRounds, static_cast<double>(algebra.maxTerms)},
      fill, join);
  if (!done) {
    result.terms.resize(sizeBefore);
    return false;
  }
  result.constant += constant;
  if (table) {
    table->add(Terms(result.terms).subspan(sizeBefore));
    result.terms.resize(sizeBefore);
    table->moveTo(result);
  }
  return true;
}

bool addRowsInBulk(const Expander& expander, const Expr& condition, std::span<const Clause> clauses,
                   Constraints& constraints) {
  using ast::Operator;
  if (condition.op != Op::Compare || condition.isConstant() || condition.relations.size() != 1) return false;
  const Operator relation = condition.relations[0];
  // As in `RowMaker`, a constant left side changes places with the right one.
  const int sign = condition.operands[0].isConstant() ? -1 : 1;
  std::vector<Summand> summands;
  if ((relation != Operator::Equal && relation != Operator::AtMost && relation != Operator::AtLeast) ||
      !multiplyOut(condition.operands[0], {sign}, summands) ||
      !multiplyOut(condition.operands[1], {-sign}, summands))
    return false;
  const Number lower =
      relation == (sign > 0 ? Operator::AtMost : Operator::AtLeast) ? -Number::infinity() : 0;
  const Number upper = relation == (sign > 0 ? Operator::AtLeast : Operator::AtMost) ? Number::infinity() : 0;
  const std::vector<std::uint32_t> labelSlots = loopSlots(clauses);
  const Algebra algebra = expander.algebra();
  struct Part {
    std::vector<TermColumns> columns;
    Constraints rows;
  };
  const auto fill = [&](Batch& batch, Part& part) {
    part.columns.resize(summands.size());
    for (std::size_t k = 0; k < summands.size(); ++k) part.columns[k].evaluate(batch, summands[k], 1);
    Polynomial left;
    std::vector<Key> indices(labelSlots.size());
    std::string label;
    for (std::size_t round = 0; round < batch.size(); ++round) {
      left.constant = 0;
      left.terms.clear();
      for (TermColumns& columns : part.columns) columns.addTo(left, round, algebra);
      if (!isNormal(left.terms)) normalize(left);
      for (const Term& term : left.terms)
        if (term.coefficient.isApproximate()) throw Batch::Unsupported();
      for (std::size_t k = 0; k < indices.size(); ++k) indices[k] = batch.slot(labelSlots[k], round);
      label.clear();
      expander.evaluator.symbols().appendLabel(label, indices);
      part.rows.add(label, left, lower, upper);
    }
    if (part.rows.rows.size() > limits::constraints) throw Batch::Unsupported();
  };
  const std::size_t rowsBefore = constraints.rows.size();
  const auto join = [&](Part& part) {
    constraints.append(part.rows);
    checkRowLimits(constraints, algebra);
  };
  const bool done = runInChunks<Part>(expander, clauses,
                                      {expander.fastPaths.leastBulkRounds, limits::constraints}, fill, join);
  if (!done) constraints.rows.resize(rowsBefore);
  return done;
}

} // namespace quboc
