#include "frontend/language/bulk.h"

#include "algebra/dense_sum.h"
#include "frontend/language/chunks.h"
#include "support/limits.h"

namespace quboc {
namespace {

/// sign x the product of constants and of up to two variables.
struct Summand {
  int sign = 1;
  std::vector<const Expr*> constants = {}, variables = {};
};

/// Multiplies the expression out, if that gives few summands. `start` is what it is multiplied by.
bool flatten(const Expr& expr, Summand start, std::vector<Summand>& summands) {
  constexpr std::size_t mostSummands = 16;
  if (expr.isConstant() || expr.op == Op::Variable) {
    (expr.isConstant() ? start.constants : start.variables).push_back(&expr);
    return summands.emplace_back(std::move(start)).variables.size() <= 2 && summands.size() <= mostSummands;
  }
  if (!expr.clauses.empty()) return false;
  if (expr.op == Op::Negate) start.sign = -start.sign;
  if (expr.op == Op::Sum || expr.op == Op::Negate)
    return std::all_of(expr.operands.begin(), expr.operands.end(),
                       [&](const Expr& operand) { return flatten(operand, start, summands); });
  if (expr.op != Op::Product) return false;
  std::vector<Summand> products{std::move(start)};
  for (const Expr& factor : expr.operands)
    for (Summand& partial : std::exchange(products, {}))
      if (!flatten(factor, std::move(partial), products)) return false;
  summands.insert(summands.end(), products.begin(), products.end());
  return summands.size() <= mostSummands;
}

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

/// Whether the loops have a round for each entry of a table, and the terms so far show that it would not stay
/// nearly empty.
bool wouldFillTable(const Expander& expander, std::span<const Clause> clauses, std::size_t termsSoFar) {
  const std::size_t entries = DenseSum::entriesFor(expander.problem.variables.size());
  return 16 * termsSoFar >= entries &&
         estimateRounds(expander.evaluator, clauses) >= static_cast<double>(entries);
}

} // namespace

void refuseTooManyRows(const Expander& expander, const Expr& condition, std::span<const Clause> clauses) {
  if (condition.op != Op::Compare || condition.isConstant()) return;
  countAhead(
      expander, clauses, limits::constraints, [](Batch& batch) { return batch.size(); }, checkRowCount);
}

bool addSumInBulk(const Expander& expander, const Expr& sum, const Number& factor, Polynomial& result) {
  std::vector<Summand> summands;
  if (sum.clauses.empty() || !flatten(sum.operands[0], {}, summands)) return false;
  const Algebra algebra = expander.algebra();
  countAhead(
      expander, sum.clauses, algebra.maxTerms, [&](Batch& batch) { return countTerms(batch, summands); },
      [&](std::size_t count) { algebra.checkSize(static_cast<double>(count)); });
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
  std::size_t count = sizeBefore;
  const auto join = [&](Part& part) {
    LargeVector<Term>& terms = part.sum.terms;
    algebra.checkSize(static_cast<double>(count += terms.size()));
    if (!table && wouldFillTable(expander, sum.clauses, count - sizeBefore))
      table.emplace(algebra.variables.size());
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
      !flatten(condition.operands[0], {sign}, summands) || !flatten(condition.operands[1], {-sign}, summands))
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
