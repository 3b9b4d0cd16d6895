#include "frontend/eval/expander.h"

#include "frontend/eval/bulk.h"
#include "frontend/sema/functions.h"
#include "frontend/sema/resolver.h"
#include "ir/support/limits.h"
#include "ir/support/parallel.h"
#include <llvm/ADT/STLExtras.h>

namespace quboc {

Expander::Expander(Evaluator evaluator, Problem& problem, const Options& options, const FastPaths& fastPaths,
                   Constructs& constructs)
    : evaluator(std::move(evaluator)), problem(problem), threads(threadCount(options.threads)),
      fastPaths(fastPaths), builder(constructs.builder), constructs_(constructs),
      maxTerms_(static_cast<std::size_t>(options.maxTerms)) {}

void checkRowCount(std::size_t rows) {
  if (rows > limits::constraints)
    fault("the model has more constraints than the limit of {}", withThousands(limits::constraints));
}

void checkRowLimits(const Constraints& constraints, const Algebra& algebra) {
  algebra.checkSize(static_cast<double>(constraints.termCount()));
  checkRowCount(constraints.rowCount());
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
      sums.push_back(expand(operand));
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
  const auto isComplement = [&](const Polynomial& each) {
    return !each.constant.isZero() && builder.isTruth(each);
  };
  if (sums.size() > expandedFactors &&
      static_cast<std::size_t>(std::ranges::count_if(sums, isComplement)) > expandedFactors) {
    const auto truths = std::stable_partition(sums.begin(), sums.end(),
                                              [&](const Polynomial& each) { return !builder.isTruth(each); });
    std::vector<Polynomial> literals(truths, sums.end());
    for (const Var var : vars)
      if (builder.isTruth(var)) literals.push_back(Polynomial::of(var));
    llvm::erase_if(vars, [&](Var var) { return builder.isTruth(var); });
    sums.erase(truths, sums.end());
    sums.push_back(builder.all(std::move(literals)));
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
  if (!builder.isRational(difference)) {
    const auto [low, high] = builder.range(difference);
    if (low.sign() > 0 || high.sign() < 0 || low == high) return {int{holds(relation, low <=> 0)}, {}};
    return tableOf({difference}, [relation](std::span<const Number> x) {
      return Number(int{holds(relation, x[0] <=> 0)});
    });
  }
  // The strict relations are the opposites of those that hold at zero.
  const bool atZero = holds(relation, std::strong_ordering::equal);
  const Polynomial closed = builder.within(
      difference, {holds(relation, std::strong_ordering::less) == atZero ? -Number::infinity() : 0,
                   holds(relation, std::strong_ordering::greater) == atZero ? Number::infinity() : 0});
  return atZero ? closed : negation(closed);
}

Polynomial Expander::entryAt(const Entity& entity, std::size_t position) {
  if (entity.body) {
    Expr entry{.op = Op::Entry, .entity = &entity};
    for (std::size_t part = 0; part < entity.space.arity(); ++part)
      entry.operands.push_back({.type = Type::Key, .key = entity.space.partAt(position, part)});
    return expand(bodyAt(entry));
  }
  if (!declaresVariables(entity.keyword)) return entity.polynomials[position];
  return Polynomial::of(entity.firstVariable + static_cast<Var>(position),
                        entity.numbers.empty() ? 1 : entity.numbers[position]);
}

Polynomial Expander::nonlinear(const Expr& expr) {
  switch (expr.op) {
  case Op::Not: return negation(truth(expr.operands[0]));
  case Op::And:
  case Op::Or:
  case Op::Xor:
  case Op::Implies: return logic(expr);
  case Op::Element:
  case Op::Weight:
  case Op::Adjacent:
  case Op::Member: return lookUp(expr);
  case Op::Part:
  case Op::Position: return mapMembers(expr);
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
  std::vector<Polynomial> truths;
  evaluator.forEachOperand(expr, [&](const Expr& operand) {
    Polynomial& own = truths.emplace_back(truth(operand));
    if (expr.op == Op::Implies && &operand == expr.operands.data()) own = negation(std::move(own));
    algebra().checkSize(static_cast<double>(truths.size() * limits::rowCost));
    return !operand.isConstant() || expr.op == Op::Xor || own.constant == int{expr.op == Op::And};
  });
  if (expr.op != Op::Xor)
    return expr.op == Op::And ? builder.all(std::move(truths)) : builder.any(std::move(truths));
  Polynomial count;
  for (const Polynomial& each : truths) count.add(each);
  normalize(count);
  return builder.remainder(std::move(count), 2);
}

Polynomial Expander::power(const Expr& expr) {
  if (expr.operands[1].isConstant())
    if (const Number exponent = evaluator.number(expr.operands[1]);
        exponent.isSmall() && exponent.sign() >= 0) {
      // Expanding may add a derived variable, which the algebra must know.
      const Polynomial base = expand(expr.operands[0]);
      return algebra().power(base, exponent.small());
    }
  return function(expr);
}

Polynomial Expander::comparison(const Expr& expr) {
  std::vector<Polynomial> links;
  Polynomial left = expand(expr.operands[0]);
  for (std::size_t k = 0; k < expr.relations.size(); ++k) {
    Polynomial right = expand(expr.operands[k + 1]);
    links.push_back(truth(difference(std::move(left), right), expr.relations[k]));
    left = std::move(right);
  }
  return links.size() == 1 ? std::move(links[0]) : builder.all(std::move(links));
}

/// The functions that have a construct of their own, for rational arguments.
std::optional<Polynomial> Expander::construct(const Expr& expr, std::vector<Polynomial>& arguments) {
  const auto negated = [](Polynomial value) {
    value.multiplyBy(-1);
    return value;
  };
  const auto roundDown = [&](const Polynomial& value) {
    return difference(value, builder.remainder(value, 1));
  };
  if (expr.op == Op::AllDifferent) return builder.allDifferent(std::move(arguments));
  if (expr.op == Op::Max) return builder.max(std::move(arguments));
  if (expr.op == Op::Min) {
    std::ranges::transform(arguments, arguments.begin(), negated);
    return negated(builder.max(std::move(arguments)));
  }
  Polynomial& first = arguments[0];
  if ((expr.op == Op::Modulo || expr.op == Op::FloorDivide) && arguments[1].terms.empty()) {
    const Number& divisor = arguments[1].constant;
    if (expr.op == Op::Modulo && divisor.sign() > 0) return builder.remainder(first, divisor);
    if (expr.op == Op::Modulo && divisor.sign() < 0)
      return negated(builder.remainder(negated(first), -divisor));
    first.multiplyBy(1 / divisor);
    return roundDown(first);
  }
  const std::string_view name = expr.op == Op::Apply ? expr.function->name : "";
  if (name == "abs") return builder.max({first, negated(first)});
  if (name == "floor") return roundDown(first);
  if (name == "ceil") return negated(roundDown(negated(first)));
  return {};
}

Polynomial Expander::function(const Expr& expr) {
  std::vector<Polynomial> arguments;
  std::size_t terms = 0;
  evaluator.forEachOperand(expr, [&](const Expr& operand) {
    algebra().checkSize(
        static_cast<double>(terms += limits::rowCost + arguments.emplace_back(expand(operand)).terms.size()));
    return true;
  });
  if (arguments.empty() && expr.op != Op::AllDifferent)
    fault("there is nothing to take the least or greatest of");
  if (std::ranges::all_of(arguments,
                          [&](const Polynomial& argument) { return builder.isRational(argument); }))
    if (std::optional<Polynomial> value = construct(expr, arguments)) return std::move(*value);
  const auto apply = [op = expr.op, function = expr.function](std::span<const Number> x) -> Number {
    switch (op) {
    case Op::Min: return *std::min_element(x.begin(), x.end());
    case Op::Max: return *std::max_element(x.begin(), x.end());
    case Op::Power: return x[0].pow(x[1]);
    case Op::Modulo: return modulo(x[0], x[1]);
    case Op::FloorDivide: return floorDivide(x[0], x[1]);
    case Op::AllDifferent: return Definition{.kind = Construct::AllDifferent}.apply(x);
    default: return function->apply(x);
    }
  };
  return tableOf(std::move(arguments), apply, expr.text);
}

} // namespace quboc
