#include "frontend/eval/bulk.h"

#include "frontend/eval/chunks.h"
#include "frontend/eval/term_columns.h"
#include "ir/algebra/dense_sum.h"

namespace quboc {
namespace {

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

void refuseTooManyTerms(const Expander& expander, std::span<const Summand> summands,
                        std::span<const Clause> clauses) {
  const Algebra algebra = expander.algebra();
  countAhead(
      expander, clauses, algebra.maxTerms, [&](Batch& batch) { return countTerms(batch, summands); },
      [&](std::size_t count) { algebra.checkSize(static_cast<double>(count)); });
}

bool evaluateInBulk(const Expander& expander, const Expr& formula, std::span<const Clause> clauses,
                    std::span<Number> values) {
  if (formula.type != Type::Number) return false;
  std::size_t count = 0;
  const Expr* const only = &formula;
  const bool done = runInChunks<LargeVector<Number>>(
      expander, clauses, {expander.fastPaths.leastBulkRounds, limits::loopSteps},
      [&](Batch& batch, LargeVector<Number>& part) {
        Batch::Numbers column;
        batch.product(1, {&only, 1}, column);
        part.append(std::span(column).first(batch.size()));
      },
      [&](LargeVector<Number>& part) {
        for (Number& value : part) values[count++] = std::move(value);
        part.clear();
      });
  if (!done) std::ranges::fill(values.first(count), Number::infinity());
  return done;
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

} // namespace quboc
