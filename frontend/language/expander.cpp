#include "frontend/language/expander.h"

#include "frontend/language/bulk.h"
#include "frontend/language/functions.h"
#include "support/limits.h"
#include "support/parallel.h"
#include <llvm/Support/SaveAndRestore.h>

namespace quboc {

Expander::Expander(Evaluator evaluator, Problem& problem, const Options& options, const FastPaths& fastPaths,
                   TableBudget& tables, std::uint32_t line)
    : evaluator(std::move(evaluator)), problem(problem), threads(threadCount(options.threads)),
      fastPaths(fastPaths), tables_(tables), maxTerms_(static_cast<std::size_t>(options.maxTerms)),
      line_(line) {}

void checkRowCount(std::size_t rows) {
  if (rows > limits::constraints)
    fault("the model has more constraints than the limit of {}", withThousands(limits::constraints));
}

void checkRowLimits(const Constraints& constraints, const Algebra& algebra) {
  algebra.checkSize(static_cast<double>(constraints.termCount()));
  checkRowCount(constraints.rowCount());
}

Polynomial negation(Polynomial truth) {
  truth.multiplyBy(-1);
  truth.constant += 1;
  return truth;
}

void Expander::addTo(Polynomial& sum, const Expr& expr, const Number& factor) try {
  if (expr.isConstant()) {
    sum.constant += factor * evaluator.number(expr);
    return;
  }
  switch (expr.op) {
  case Op::Variable:
    return sum.add(Monomial(expr.entity->firstVariable + static_cast<Var>(evaluator.position(expr))), factor);
  case Op::Product: return addProduct(sum, expr, factor);
  case Op::Negate: return addTo(sum, expr.operands[0], -factor);
  case Op::Entry: return sum.add(expr.entity->polynomials[evaluator.position(expr)], factor);
  case Op::Sum:
    if (addSumInBulk(*this, expr, factor, sum)) return;
    evaluator.forEach(expr.clauses, static_cast<double>(maxTerms_), [&] {
      for (const Expr& operand : expr.operands) addTo(sum, operand, factor);
      if (sum.terms.size() > maxTerms_) algebra().checkSize(static_cast<double>(sum.terms.size()));
      return true;
    });
    return;
  default:
    if (expr.op == Op::Conditional && expr.operands[1].isConstant())
      return addTo(sum, expr.operands[evaluator.truth(expr.operands[1]) ? 0 : 2], factor);
    Polynomial value = nonlinear(expr);
    if (!sum.terms.empty()) return sum.add(value, factor);
    value.multiplyBy(factor);
    sum.constant += value.constant;
    sum.terms = std::move(value.terms);
  }
} catch (const Fault& problem) {
  throw ModelError{expr.text, problem.what()};
}

Polynomial Expander::expandFactor(const Expr& operand, const Expr& product, const Number& factor) {
  const auto isZero = [&](const Expr& other) {
    return other.isConstant() && evaluator.number(other).isZero();
  };
  // A table that is multiplied by zero is never expanded.
  const llvm::SaveAndRestore<bool> charges(
      chargesTables, chargesTables && !factor.isZero() &&
                         (problem.tables.empty() || std::ranges::none_of(product.operands, isZero)));
  return expand(operand);
}

void Expander::addProduct(Polynomial& sum, const Expr& product, const Number& factor) {
  Number coefficient = factor;
  llvm::SmallVector<Var, 8> vars;
  std::vector<Polynomial> sums;
  evaluator.forEachOperand(product, [&](const Expr& operand) {
    if (operand.isConstant())
      coefficient *= evaluator.number(operand);
    else if (operand.op == Op::Variable)
      vars.push_back(operand.entity->firstVariable + static_cast<Var>(evaluator.position(operand)));
    else
      sums.push_back(expandFactor(operand, product, factor));
    return true;
  });
  if (coefficient.isZero()) return;
  if (sums.empty()) {
    const std::size_t before = sum.terms.size();
    algebra().addProduct(sum, vars, coefficient);
    // Yet to be merged, these count just for their memory, and not as `limits::higherTermCost`.
    constexpr std::size_t unmergedCost = 8;
    if (sum.terms.size() > before && sum.terms.back().monomial.isHigher())
      algebra().checkSize(static_cast<double>(++higherTerms_ * unmergedCost));
    return;
  }
  if (!vars.empty()) algebra().addProduct(sums.emplace_back(), vars, 1);
  // Multiplying in a balanced tree sees a product that is too large before much of it is built.
  for (std::size_t next = 0; next + 1 < sums.size(); next += 2) {
    Polynomial pair = algebra().multiply(std::exchange(sums[next], {}), std::exchange(sums[next + 1], {}));
    sums.push_back(std::move(pair));
  }
  sum.add(sums.back(), coefficient);
}

Polynomial Expander::expand(const Expr& expr) {
  Polynomial result;
  addTo(result, expr, 1);
  normalize(result, threads);
  return result;
}

Polynomial Expander::truth(const Expr& expr) try {
  return expr.isTruth ? expand(expr) : truth(expand(expr), ast::Operator::Unequal);
} catch (const Fault& problem) {
  throw ModelError{expr.text, problem.what()};
}

Polynomial Expander::truth(const Polynomial& difference, ast::Operator relation) {
  const auto [low, high] = rangeOf(problem, difference);
  const bool atLow = holds(relation, low <=> 0);
  const bool spansZero = low.sign() < 0 && high.sign() > 0;
  if (atLow == holds(relation, high <=> 0) &&
      (!spansZero || atLow == holds(relation, std::strong_ordering::equal)))
    return {int{atLow}, {}};
  return tableOf({&difference, 1},
                 [&](std::span<const Number> x) { return Number(int{holds(relation, x[0] <=> 0)}); });
}

Polynomial Expander::tableOf(std::span<const Polynomial> arguments, PointFunction function) {
  const std::size_t before = problem.tables.size();
  Polynomial result = tabulate(problem, arguments, function, line_);
  if (chargesTables && problem.tables.size() > before) tables_.chargeLast(problem);
  return result;
}

Polynomial Expander::nonlinear(const Expr& expr) {
  switch (expr.op) {
  case Op::Not: return negation(truth(expr.operands[0]));
  case Op::And:
  case Op::Or:
  case Op::Xor:
  case Op::Implies: return logic(expr);
  case Op::Power: return power(expr);
  case Op::Compare: return comparison(expr);
  case Op::Conditional: {
    const Polynomial condition = truth(expr.operands[1]), value = expand(expr.operands[0]),
                     alternative = expand(expr.operands[2]);
    Polynomial result = algebra().multiply(condition, value);
    result.add(algebra().multiply(negation(condition), alternative));
    return result;
  }
  default: return function(expr);
  }
}

Polynomial Expander::logic(const Expr& expr) {
  // A product throughout: of the truths for `and`, of their negations for `or`, and of signs for `xor`.
  Polynomial product{1, {}};
  evaluator.forEachOperand(expr, [&](const Expr& operand) {
    Polynomial factor = truth(operand);
    if (expr.op == Op::Xor) factor.multiplyBy(2);
    if (expr.op != Op::And && (expr.op != Op::Implies || &operand != expr.operands.data()))
      factor = negation(std::move(factor));
    product = algebra().multiply(product, factor);
    return !operand.isConstant() || !factor.constant.isZero();
  });
  if (expr.op == Op::And) return product;
  product = negation(std::move(product));
  if (expr.op == Op::Xor) product.multiplyBy(Number(1) / 2);
  return product;
}

Polynomial Expander::power(const Expr& expr) {
  if (expr.operands[1].isConstant())
    if (const Number exponent = evaluator.number(expr.operands[1]);
        exponent.isSmall() && exponent.sign() >= 0) {
      // Expanding may add a table variable, which the algebra must know.
      const Polynomial base = expand(expr.operands[0]);
      return algebra().power(base, exponent.small());
    }
  return function(expr);
}

Polynomial Expander::comparison(const Expr& expr) {
  Polynomial result{1, {}}, left = expand(expr.operands[0]);
  for (std::size_t k = 0; k < expr.relations.size(); ++k) {
    Polynomial right = expand(expr.operands[k + 1]);
    left.add(right, -1);
    normalize(left);
    const Polynomial link = truth(left, expr.relations[k]);
    result = algebra().multiply(result, link);
    left = std::move(right);
  }
  return result;
}

Polynomial Expander::function(const Expr& expr) {
  std::vector<Polynomial> arguments;
  SetPtr members;
  evaluator.forEachOperand(expr, [&](const Expr& operand) {
    if (operand.type == Type::Set)
      members = evaluator.set(operand);
    else
      arguments.push_back(expand(operand));
    return true;
  });
  if (arguments.empty()) fault("there is nothing to take the least or greatest of");
  const auto apply = [&](std::span<const Number> x) -> Number {
    if (expr.op == Op::Min) return *std::min_element(x.begin(), x.end());
    if (expr.op == Op::Max) return *std::max_element(x.begin(), x.end());
    if (expr.op == Op::Power) return x[0].pow(x[1]);
    if (expr.op == Op::Apply) return expr.function->apply(x);
    llvm::SmallVector<Key, 4> tuple;
    for (const Number& part : x) {
      if (!part.isSmall()) return 0;
      tuple.push_back(part.small());
    }
    return int{members->size() > 0 && members->find(tuple.data()) != Set::absent};
  };
  return tableOf(arguments, apply);
}

} // namespace quboc
