#include "frontend/language/bulk.h"

#include "frontend/language/batch.h"
#include "support/limits.h"
#include "support/parallel.h"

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
    const std::span<Number> coefficients(coefficients_.data(), batch.size());
    std::fill(coefficients.begin(), coefficients.end(), factor * summand.sign);
    for (const Expr* constant : summand.constants) batch.multiplyBy(*constant, coefficients);
    degree_ = summand.variables.size();
    for (std::size_t k = 0; k < degree_; ++k) {
      batch.positions(*summand.variables[k], positions_[k]);
      firsts_[k] = summand.variables[k]->entity->firstVariable;
    }
  }

  void addTo(Polynomial& sum, std::size_t round, const Algebra& algebra) {
    Number& coefficient = coefficients_[round];
    if (coefficient.isZero()) return;
    if (degree_ == 0) {
      sum.constant += coefficient;
      return;
    }
    const Var a = firsts_[0] + static_cast<Var>(positions_[0][round]);
    if (degree_ == 1) return sum.add(Monomial(a), std::move(coefficient));
    const Var b = firsts_[1] + static_cast<Var>(positions_[1][round]);
    if (a != b) return sum.add(Monomial(std::min(a, b), std::max(a, b)), std::move(coefficient));
    std::array square{a, a};
    algebra.addProduct(sum, square, coefficient);
  }

private:
  std::array<Number, Batch::capacity> coefficients_;
  std::array<Batch::Column, 2> positions_;
  std::array<Var, 2> firsts_{};
  std::size_t degree_ = 0;
};

/// The rounds of the loops if no filter dropped any, guessing a size for sets that depend on an index.
double estimateRounds(const Expander& expander, std::span<const Clause> clauses) {
  double rounds = 1;
  for (const Clause& clause : clauses) {
    if (clause.names.empty()) continue;
    const auto isLiteral = [](const Expr& end) { return end.op == Op::Literal; };
    const bool known = fixedSetOf(clause.value) != nullptr || &clause == clauses.data() ||
                       (clause.value.op == Op::Range &&
                        std::all_of(clause.value.operands.begin(), clause.value.operands.end(), isLiteral));
    rounds *= known ? static_cast<double>(Evaluator(expander.evaluator).set(clause.value)->size()) : 30;
  }
  return rounds;
}

/// Runs the loops in chunks of the first one. Each thread fills its own `Part`, and `join` takes them in
/// order.
template <typename Part, typename Fill, typename Join>
bool runInChunks(const Expander& expander, std::span<const Clause> clauses, double mostRounds, Fill fill,
                 Join join) try {
  // Every chunk evaluates the first set again, so that must be cheap.
  if (clauses.empty() || (clauses[0].value.op != Op::Range && fixedSetOf(clauses[0].value) == nullptr))
    return false;
  const double rounds = estimateRounds(expander, clauses);
  if (rounds < static_cast<double>(expander.leastBulkRounds)) return false;
  struct alignas(64) Worker {
    Batch batch;
    Part part = {};
  };
  const int threads = rounds < 100'000 ? 1 : expander.threads;
  std::deque<Worker> workers;
  for (int index = 0; index < threads; ++index)
    workers.push_back({Batch(expander.evaluator, clauses, mostRounds)});
  const std::size_t size = workers[0].batch.outerSize();
  const auto chunks =
      static_cast<std::size_t>(std::clamp(rounds / 16384, 1.0, std::max(static_cast<double>(size), 1.0)));
  parallelInOrder(
      chunks, threads,
      [&](std::size_t chunk, int index) {
        Worker& worker = workers[index];
        worker.batch.run(size * chunk / chunks, size * (chunk + 1) / chunks,
                         [&] { fill(worker.batch, worker.part); });
      },
      [&](std::size_t chunk, int index) { join(workers[index].part, chunk == 0 ? chunks + chunks / 4 : 0); });
  return true;
} catch (const Batch::Unsupported&) {
  return false;
} catch (const ModelError&) {
  return false;
}

} // namespace

bool addSumInBulk(const Expander& expander, const Expr& sum, const Number& factor, Polynomial& result) {
  std::vector<Summand> summands;
  if (sum.clauses.empty() || !flatten(sum.operands[0], {}, summands)) return false;
  const Algebra algebra = expander.algebra();
  struct Part {
    TermColumns columns;
    Polynomial sum;
  };
  const std::size_t sizeBefore = result.terms.size();
  Number constant;
  const auto fill = [&](Batch& batch, Part& part) {
    for (const Summand& summand : summands) {
      part.columns.evaluate(batch, summand, factor);
      for (std::size_t round = 0; round < batch.size(); ++round) part.columns.addTo(part.sum, round, algebra);
    }
    algebra.checkSize(static_cast<double>(part.sum.terms.size()));
  };
  // The first chunk tells about how much room all of them need.
  const auto join = [&](Part& part, std::size_t chunks) {
    LargeVector<Term>& terms = part.sum.terms;
    algebra.checkSize(static_cast<double>(result.terms.size() + terms.size()));
    if (chunks > 1 && sizeBefore == 0)
      result.terms.reserve(std::min(terms.size() * chunks, algebra.maxTerms / 4));
    result.terms.insert(result.terms.end(), std::move_iterator(terms.begin()),
                        std::move_iterator(terms.end()));
    terms.clear();
    constant += std::exchange(part.sum.constant, 0);
  };
  const bool done =
      runInChunks<Part>(expander, sum.clauses, static_cast<double>(algebra.maxTerms), fill, join);
  if (done)
    result.constant += constant;
  else
    result.terms.resize(sizeBefore);
  return done;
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
  std::vector<std::uint32_t> labelSlots;
  for (const Clause& clause : clauses)
    for (std::uint32_t part = 0; !clause.names.empty() && part < clause.value.arity; ++part)
      labelSlots.push_back(clause.slot + part);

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
  const auto join = [&](Part& part, std::size_t chunks) {
    if (chunks > 1)
      constraints.reserveFor(part.rows,
                             std::min(chunks, limits::constraints / 4 / (part.rows.rows.size() + 1)));
    constraints.append(part.rows);
    checkRowLimits(constraints, algebra);
  };
  const bool done = runInChunks<Part>(expander, clauses, limits::constraints, fill, join);
  if (!done) constraints.rows.resize(rowsBefore);
  return done;
}

} // namespace quboc
