#include "ir/algebra/affine_map.h"

#include "ir/algebra/term_table.h"
#include "ir/support/limits.h"
#include "ir/support/parallel.h"

#include <llvm/ADT/SmallVector.h>

#include <cmath>

namespace quboc {

/// The images of terms up to this degree are worked out in an array on the stack.
constexpr std::size_t tabledDegree = 6;

/// What the images of some couplings hold, besides the couplings that stay in their places.
struct AffineMap::Remainder {
  LargeVector<Number> linear;
  Polynomial rest = {};
  bool leavesZeros = false;
};

AffineMap::AffineMap(std::span<const Affine> images, const Algebra& algebra)
    : images_(images), algebra_(algebra), keepsOrder_(images.size()),
      numbers_(images.size(), Renumbering::changed) {
  Var next = 0;
  for (Var var = 0; var < images.size(); ++var) {
    if (images[var].slope.isZero() || images[var].var < next) continue;
    keepsOrder_[var] = 1;
    next = images[var].var + 1;
    if (images[var].constant.isZero() && images[var].slope == 1) numbers_[var] = images[var].var;
  }
  const auto isWhole = [](const Affine& image) { return image.constant.isSmall() && image.slope.isSmall(); };
  const auto twice = [](const Affine& image) {
    return Affine{image.constant * 2, image.slope * 2, image.var};
  };
  if (std::ranges::all_of(images, isWhole)) return;
  std::ranges::transform(images, std::back_inserter(doubled_), twice);
  if (!std::ranges::all_of(doubled_, isWhole)) doubled_.clear();
}

Renumbering AffineMap::renumbering(Variables from) const {
  Renumbering renumbering{numbers_};
  for (Var var = 0; var < from.size(); ++var)
    if (Var& number = renumbering.numbers[var];
        number != Renumbering::changed && from[var].domain != algebra_.variables[number].domain)
      number = Renumbering::changed;
  return renumbering;
}

void addImage(const Term& term, llvm::function_ref<Affine(Var)> imageOf, const Algebra& algebra,
              Polynomial& sum) {
  llvm::SmallVector<Var, 8> always, vars;
  llvm::SmallVector<Affine, 8> binomials;
  Number factor = term.coefficient;
  for (const Var var : term.monomial.vars()) {
    Affine image = imageOf(var);
    if (image.slope.isZero()) {
      factor *= image.constant;
    } else if (image.constant.isZero()) {
      factor *= image.slope;
      always.push_back(image.var);
    } else {
      binomials.push_back(std::move(image));
    }
  }
  if (factor.isZero()) return;
  if (binomials.size() > 2)
    algebra.checkSize(std::ldexp(1.0, static_cast<int>(binomials.size())) * limits::higherTermCost);
  for (std::size_t subset = 0; subset < std::size_t{1} << binomials.size(); ++subset) {
    vars = always;
    Number coefficient = factor;
    for (std::size_t k = 0; k < binomials.size(); ++k) {
      const bool chosen = ((subset >> k) & 1U) != 0;
      coefficient *= chosen ? binomials[k].slope : binomials[k].constant;
      if (chosen) vars.push_back(binomials[k].var);
    }
    algebra.addProduct(sum, vars, coefficient);
  }
}

[[gnu::noinline]] void AffineMap::expand(const Term& term, Polynomial& sum) const {
  if (!term.monomial.isLinear())
    return addImage(
        term, [&](Var var) { return images_[var]; }, algebra_, sum);
  const Affine& image = images_[term.monomial.first()];
  sum.constant += term.coefficient * image.constant;
  if (!image.slope.isZero()) sum.add(Monomial(image.var), term.coefficient * image.slope);
}

std::size_t AffineMap::expandInOrder(const Term& term, TermTable& table) const {
  struct Part {
    Number coefficient;
    std::array<Var, tabledDegree> vars;
    std::size_t degree;
  };
  llvm::SmallVector<Part, std::size_t{1} << tabledDegree> parts{{term.coefficient, {}, 0}};
  for (const Var var : term.monomial.vars()) {
    const auto& [constant, slope, image] = images_[var];
    for (std::size_t k = 0, count = parts.size(); k < count; ++k) {
      if (!constant.isZero()) parts.emplace_back(parts[k]).coefficient *= constant;
      parts[k].coefficient *= slope;
      parts[k].vars[parts[k].degree++] = image;
    }
  }
  std::size_t higher = 0;
  for (const Part& part : parts) {
    table.add({part.vars.data(), part.degree}, part.coefficient);
    higher += part.degree > 2 ? 1 : 0;
  }
  return higher;
}

void AffineMap::expandAll(Terms terms, Polynomial& sum) const {
  // Higher terms share most of their parts.
  TermTable table;
  const auto keepsOrder = [&](Var var) { return keepsOrder_[var] != 0; };
  std::size_t higher = 0;
  for (const Term& term : terms) {
    if (!term.monomial.isHigher()) {
      expand(term, sum);
      continue;
    }
    const std::span<const Var> vars = term.monomial.vars();
    if (vars.size() <= tabledDegree && std::ranges::all_of(vars, keepsOrder) &&
        std::ranges::adjacent_find(vars) == vars.end()) {
      higher += expandInOrder(term, table);
    } else {
      const std::size_t before = sum.terms.size();
      expand(term, sum);
      for (const Term& added : Terms(sum.terms).subspan(before)) higher += added.monomial.isHigher() ? 1 : 0;
    }
    algebra_.checkSize(static_cast<double>(higher * limits::higherTermCost));
  }
  table.moveTo(sum);
}

[[gnu::flatten]] AffineMap::Remainder AffineMap::rewriteCouplings(std::span<Term> couplings) const {
  Remainder remainder{LargeVector<Number>(algebra_.variables.size())};
  Number* const linear = remainder.linear.data();
  const std::span<const Affine> images = doubled_.empty() ? images_ : doubled_;
  const Number unit = Number(1) / (doubled_.empty() ? 1 : 4);
  for (Term *term = couplings.data(), *const end = term + couplings.size(); term != end;) {
    // A row is (p + q x) times the sum of c (r + s y).
    const Var first = term->monomial.first();
    const auto [p, q, x] = images[first];
    const Number factor = q * unit;
    const bool isRenumbered = numbers_[first] != Renumbering::changed;
    Number constants;
    for (; term != end && term->monomial.first() == first; ++term) {
      const Var second = term->monomial.second();
      if (isRenumbered && first != second && numbers_[second] != Renumbering::changed) {
        term->monomial = Monomial(x, numbers_[second]);
        continue;
      }
      if (constexpr int lookAhead = 16; end - term > lookAhead)
        __builtin_prefetch(&images[term[lookAhead].monomial.second()]);
      const auto& [r, s, y] = images[second];
      Number& c = term->coefficient;
      constants += c * r;
      c *= s;
      if (!p.isZero() && !s.isZero()) linear[y] += c * p;
      c *= factor;
      if (first != second && (keepsOrder_[first] & keepsOrder_[second]) != 0) {
        term->monomial = Monomial(x, y);
        continue;
      }
      if (std::array pair{x, y}; !c.isZero()) algebra_.addProduct(remainder.rest, pair, std::exchange(c, 0));
      remainder.leavesZeros = true;
    }
    if (constants.isZero()) continue;
    remainder.rest.constant += constants * p * unit;
    if (!q.isZero()) linear[x] += constants * q;
  }
  if (!doubled_.empty())
    for (Number& sum : remainder.linear) sum *= unit;
  return remainder;
}

void AffineMap::apply(Polynomial& polynomial) {
  const std::size_t size = algebra_.variables.size();
  if (polynomial.terms.size() < 16 + size / 4) {
    scratch_.constant = polynomial.constant;
    expandAll(polynomial.terms, scratch_);
    normalize(scratch_);
    polynomial.constant = scratch_.constant;
    polynomial.terms.clear();
    return polynomial.terms.take(scratch_.terms);
  }
  const std::size_t linearCount = polynomial.linear().size(), couplingCount = polynomial.quadratic().size();
  std::vector<Remainder> remainders =
      scanInParts(std::span<Term>(polynomial.terms).subspan(linearCount, couplingCount), size,
                  algebra_.threads, [&](std::span<Term> part) { return rewriteCouplings(part); });
  Remainder& total = remainders[0];
  expandAll(Terms(polynomial.terms).first(linearCount), total.rest);
  expandAll(Terms(polynomial.terms).subspan(linearCount + couplingCount), total.rest);
  for (Remainder& part : std::span(remainders).subspan(1)) {
    for (Var var = 0; var < size; ++var) total.linear[var] += part.linear[var];
    total.rest.constant += part.rest.constant;
    total.rest.terms.take(part.rest.terms);
    total.leavesZeros = total.leavesZeros || part.leavesZeros;
  }
  total.rest.terms.eraseIf([&](const Term& term) {
    if (term.monomial.isLinear()) total.linear[term.monomial.first()] += term.coefficient;
    return term.monomial.isLinear();
  });
  polynomial.constant += total.rest.constant;
  polynomial.terms.resize(linearCount + couplingCount);
  polynomial.terms.replaceFront(linearCount, linearTerms(total.linear));
  if (total.leavesZeros) polynomial.terms.eraseIf([](const Term& term) { return term.coefficient.isZero(); });
  if (!total.rest.terms.empty()) normalizeWith(polynomial, std::move(total.rest.terms), algebra_.threads);
}

} // namespace quboc
