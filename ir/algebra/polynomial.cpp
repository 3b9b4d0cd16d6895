#include "ir/algebra/polynomial.h"

#include "ir/support/fault.h"
#include "ir/support/limits.h"
#include "ir/support/parallel.h"

#include <llvm/ADT/SmallVector.h>

#include <cmath>

namespace quboc {
namespace {

std::size_t countUpToDegree(Terms terms, std::size_t degree) {
  return std::partition_point(terms.begin(), terms.end(),
                              [&](const Term& term) { return term.monomial.degree() <= degree; }) -
         terms.begin();
}

std::size_t greatestDegree(Terms terms) {
  std::size_t degree = 0;
  for (const Term& term : terms) degree = std::max(degree, term.monomial.degree());
  return degree;
}

Polynomial squareOfLinear(const Algebra& algebra, const Polynomial& base) {
  const auto count = static_cast<double>(base.terms.size());
  algebra.checkSize(count * (count + 1) / 2);
  Polynomial square{base.constant * base.constant, {}};
  square.add(base.terms, base.constant * 2);
  for (const Term& term : base.terms) {
    std::array vars{term.monomial.first(), term.monomial.first()};
    algebra.addProduct(square, vars, term.coefficient * term.coefficient);
  }
  for (const Term& left : base.terms)
    for (const Term& right : Terms(&left + 1, base.terms.end()))
      square.add(Monomial(left.monomial.first(), right.monomial.first()),
                 2 * left.coefficient * right.coefficient);
  normalize(square, algebra.threads);
  return square;
}

} // namespace

Polynomial Polynomial::of(Var var, Number coefficient, Number constant) {
  Polynomial polynomial{std::move(constant), {}};
  polynomial.add(Monomial(var), std::move(coefficient));
  return polynomial;
}

Polynomial Polynomial::of(Terms terms, Number constant) {
  return {std::move(constant), LargeVector<Term>(terms)};
}

void Polynomial::addProduct(std::span<const Var> vars, const Number& coefficient) {
  if (vars.empty())
    constant += coefficient;
  else
    add(Monomial(vars), coefficient);
}

void Polynomial::add(Terms others, const Number& factor) {
  if (factor.isZero()) return;
  for (const Term& term : others) add(term.monomial, term.coefficient * factor);
}

void Polynomial::add(const Polynomial& other, const Number& factor) {
  constant += other.constant * factor;
  add(other.terms, factor);
}

void Polynomial::multiplyBy(const Number& factor) {
  if (factor == 1) return;
  if (factor.isZero()) terms.clear();
  constant *= factor;
  for (Term& term : terms) term.coefficient *= factor;
}

Terms Polynomial::linear() const { return Terms(terms).first(countUpToDegree(terms, 1)); }

Terms Polynomial::quadratic() const {
  return Terms(terms).first(countUpToDegree(terms, 2)).subspan(linear().size());
}

Terms Polynomial::higher() const { return Terms(terms).subspan(countUpToDegree(terms, 2)); }

void Algebra::checkSize(double terms) const {
  if (terms > static_cast<double>(maxTerms))
    fault("this expands to too many terms: the limit is {}, and a term above degree two counts {} times; "
          "--max-terms raises it",
          withThousands(maxTerms), limits::higherTermCost);
}

void Algebra::addProduct(Polynomial& sum, std::span<Var> vars, const Number& coefficient) const {
  if (vars.size() == 2 && vars[0] != vars[1]) {
    sum.add(Monomial(std::min(vars[0], vars[1]), std::max(vars[0], vars[1])), coefficient);
    return;
  }
  // By insertion, as they are few and often nearly sorted.
  for (std::size_t next = 1; next < vars.size(); ++next)
    for (std::size_t at = next; at > 0 && vars[at] < vars[at - 1]; --at) std::swap(vars[at], vars[at - 1]);
  std::size_t degree = 0;
  for (const Var var : vars) {
    const bool repeated = degree > 0 && vars[degree - 1] == var;
    if (repeated && variables[var].domain == Domain::Spin)
      --degree;
    else if (!repeated || variables[var].domain != Domain::Binary)
      vars[degree++] = var;
  }
  if (degree > limits::degree) fault("a term of degree {} is past the limit of {}", degree, limits::degree);
  sum.addProduct(vars.first(degree), coefficient);
}

Polynomial Algebra::multiply(const Polynomial& a, const Polynomial& b) const {
  const double products = static_cast<double>(a.terms.size() + 1) * static_cast<double>(b.terms.size() + 1);
  const bool higher =
      !a.terms.empty() && !b.terms.empty() && greatestDegree(a.terms) + greatestDegree(b.terms) > 2;
  checkSize(higher ? products * limits::higherTermCost : products);
  Polynomial product{a.constant * b.constant, {}};
  product.add(a.terms, b.constant);
  product.add(b.terms, a.constant);
  llvm::SmallVector<Var, 16> vars;
  const bool isSquare = &a == &b;
  for (const Term& left : a.terms) {
    for (const Term& right : isSquare ? Terms(&left, a.terms.end()) : Terms(b.terms)) {
      vars.assign(left.monomial.vars().begin(), left.monomial.vars().end());
      vars.append(right.monomial.vars().begin(), right.monomial.vars().end());
      addProduct(product, vars, left.coefficient * right.coefficient * (isSquare && &left != &right ? 2 : 1));
    }
  }
  normalize(product);
  return product;
}

Polynomial Algebra::power(const Polynomial& base, std::int64_t exponent) const {
  if (exponent == 0) return {1, {}};
  if (exponent > static_cast<std::int64_t>(limits::degree))
    fault("a power of {} is past the limit of {} on the degree", exponent, limits::degree);
  if (exponent == 1) return base;
  Polynomial result = isLinear(base.terms) ? squareOfLinear(*this, base) : multiply(base, base);
  for (std::int64_t done = 2; done < exponent; ++done) result = multiply(result, base);
  return result;
}

Polynomial Algebra::substitute(Terms terms, std::span<const Polynomial> images) const {
  Polynomial result;
  // A long polynomial starts with one term for each variable, into which all its linear parts are summed.
  const bool dense = terms.size() > variables.size();
  result.terms.reserve(terms.size() + (dense ? variables.size() : 0));
  for (Var var = 0; dense && var < variables.size(); ++var) result.add(Monomial(var), 0);
  const auto addScaled = [&](Terms part, const Number& factor) {
    if (factor.isZero()) return;
    for (const Term& term : part) {
      if (dense && term.monomial.isLinear())
        result.terms[term.monomial.first()].coefficient += term.coefficient * factor;
      else
        result.add(term.monomial, term.coefficient * factor);
    }
  };
  double cost = 0;
  for (const auto& [monomial, coefficient] : terms) {
    const std::span<const Var> vars = monomial.vars();
    const Polynomial& a = images[vars.front()];
    const Polynomial& b = images[vars.back()];
    if (vars.size() == 1) {
      result.constant += a.constant * coefficient;
      addScaled(a.terms, coefficient);
    } else if (vars.size() == 2 && isLinear(a.terms) && isLinear(b.terms)) {
      checkSize(cost += static_cast<double>(a.terms.size() * b.terms.size()));
      const Number first = a.constant * coefficient;
      result.constant += first * b.constant;
      addScaled(b.terms, first);
      addScaled(a.terms, b.constant * coefficient);
      for (const Term& left : a.terms) {
        for (const Term& right : b.terms) {
          std::array pair{left.monomial.first(), right.monomial.first()};
          addProduct(result, pair, left.coefficient * right.coefficient * coefficient);
        }
      }
    } else {
      Polynomial product = a;
      for (const Var var : vars.subspan(1)) product = multiply(product, images[var]);
      checkSize(cost += static_cast<double>(product.higher().size() * limits::higherTermCost));
      result.constant += product.constant * coefficient;
      addScaled(product.terms, coefficient);
    }
  }
  normalize(result, threads);
  return result;
}

Number evaluate(Terms terms, std::span<const Number> values) {
  Number sum;
  for (const Term& term : terms) {
    Number product = term.coefficient;
    for (const Var var : term.monomial.vars()) product *= values[var];
    sum += product;
  }
  return sum;
}

Interval termwiseRange(Terms terms, int threads) {
  Interval total;
  for (const auto& [low, high] :
       scanInParts(terms, 0, threads, [](Terms part) { return termwiseRange(part); }))
    total = {total.low + low, total.high + high};
  return total;
}

bool hasSmallCoefficients(Terms terms, int threads) {
  return std::ranges::max(scanInParts(terms, 0, threads,
                                      [](Terms part) { return hasSmallCoefficients(part) ? 0 : 1; })) == 0;
}

std::size_t firstRowLength(Terms couplings) {
  // Galloping costs little on short rows and on long ones alike.
  const auto isInRow = [row = couplings[0].monomial.first()](const Term& term) {
    return term.monomial.first() == row;
  };
  const Term *next = couplings.data(), *const end = next + couplings.size();
  std::ptrdiff_t step = 1;
  for (; step < end - next && isInRow(next[step]); step *= 2) next += step;
  return std::partition_point(next, next + std::min(step, end - next), isInRow) - couplings.data();
}

std::vector<std::uint32_t> rowStarts(Terms couplings, std::size_t leastSize, int threads) {
  std::vector<std::uint32_t> starts(couplings.empty() ? 1 : couplings.back().monomial.first() + 2);
  // Each part notes where the rows end that end in it.
  const auto sizes = scanInParts(couplings, 0, threads, [&](Terms part) {
    std::size_t size = 0;
    for (std::size_t at = part.data() - couplings.data(), end = at + part.size(); at < end;) {
      const Var row = couplings[at].monomial.first();
      at += firstRowLength(couplings.subspan(at, end - at));
      size = std::max<std::size_t>(size, couplings[at - 1].monomial.second() + 1);
      const std::size_t next = at < couplings.size() ? couplings[at].monomial.first() : row + 1;
      std::fill(starts.data() + row + 1, starts.data() + next + 1, static_cast<std::uint32_t>(at));
    }
    return size;
  });
  starts.resize(std::max({starts.size(), leastSize + 1, std::ranges::max(sizes) + 1}), starts.back());
  return starts;
}

LargeVector<Term> linearTerms(std::span<Number> coefficients) {
  LargeVector<Term> terms;
  for (Var var = 0; var < coefficients.size(); ++var)
    if (!coefficients[var].isZero()) terms.emplace_back(Monomial(var), std::move(coefficients[var]));
  return terms;
}

std::vector<Var> variablesOf(Terms terms) {
  std::vector<Var> vars;
  for (const Term& term : terms)
    vars.insert(vars.end(), term.monomial.vars().begin(), term.monomial.vars().end());
  std::sort(vars.begin(), vars.end());
  vars.erase(std::unique(vars.begin(), vars.end()), vars.end());
  return vars;
}

Number clearDenominators(std::span<Term> terms) {
  Number factor = 1;
  double widest = 0;
  for (const Term& term : terms) {
    if (!term.coefficient.isSmall() && !(factor = lcm(factor, term.coefficient.denominator())).isSmall())
      return 1;
    widest = std::max(widest, std::abs(term.coefficient.toDouble()));
  }
  if (factor == 1 || (widest * factor.toDouble() > 0x1p60 && !(greatestMagnitude(terms) * factor).isSmall()))
    return 1;
  for (Term& term : terms) term.coefficient *= factor;
  return factor;
}

Number commonDivisor(Terms terms) {
  Number divisor;
  for (const Term& term : terms)
    if (divisor != 1 || !term.coefficient.isSmall()) divisor = gcd(divisor, term.coefficient);
  return divisor;
}

Number greatestMagnitude(Terms terms) {
  Number greatest;
  for (const Term& term : terms) greatest = std::max(greatest, term.coefficient.abs());
  return greatest;
}

} // namespace quboc
