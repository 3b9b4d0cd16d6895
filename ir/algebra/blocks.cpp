#include "ir/algebra/blocks.h"

namespace quboc {
namespace {

/// Sums terms in x and in x^2, by the rules of each variable's domain.
class DiagonalSum {
public:
  explicit DiagonalSum(Variables variables) : variables_(variables), linear_(variables.size()) {
    for (const Variable& variable : variables) isBit_.push_back(variable.domain == Domain::Binary ? 1 : 0);
  }

  void add(const Square& square, Terms terms) {
    const Number shifted = square.constant - int{square.isChoose2}, slope = square.constant + shifted;
    // Halving first keeps to integers where the terms are integers over bits.
    const auto weighted = [&](const Number& product) {
      return square.weight * (square.isChoose2 ? product / 2 : product);
    };
    rest_.constant += weighted(square.constant * shifted);
    for (const auto& [monomial, a] : terms) {
      const Var var = monomial.first();
      linear_[var] += weighted(a * (isBit_[var] != 0 ? slope + a : slope));
      if (isBit_[var] == 0) addSquared(var, weighted(a * a));
    }
  }

  void add(const MatrixProduct& product) {
    const std::size_t width = product.right().size();
    for (Var row = 0; row < product.left().size(); ++row) {
      const Number factor = product.weight() * product.left().at(row, row);
      for (Var column = 0; column < width && !factor.isZero(); ++column)
        if (const Var var = product.cells()[row * width + column]; var != MatrixProduct::noVariable)
          addSquared(var, factor * product.right().at(column, column));
    }
  }

  Polynomial finish() {
    Polynomial sum{rest_.constant, linearTerms(linear_)};
    if (!rest_.terms.empty()) normalizeWith(sum, std::move(rest_.terms), 1);
    return sum;
  }

private:
  void addSquared(Var var, const Number& coefficient) {
    std::array vars{var, var};
    Algebra{variables_}.addProduct(rest_, vars, coefficient);
  }

  Variables variables_;
  std::vector<std::uint8_t> isBit_;
  LargeVector<Number> linear_;
  Polynomial rest_;
};

} // namespace

std::size_t Blocks::storedSize() const {
  std::size_t size = terms_.size();
  for (const MatrixProduct& product : products)
    size += product.left().entries().size() + product.right().entries().size();
  return size;
}

std::size_t Blocks::mostCouplings() const {
  std::size_t count = 0;
  for (const Square& square : squares) count += std::size_t{square.size} * (square.size - 1) / 2;
  for (const MatrixProduct& product : products) count += product.mostCouplings();
  return count;
}

std::size_t Blocks::matrixSize() const {
  std::size_t size = 0;
  for (const Square& square : squares)
    size = std::max<std::size_t>(size, terms(square).back().monomial.first() + 1);
  for (const MatrixProduct& product : products)
    for (const Var var : product.cells())
      if (var != MatrixProduct::noVariable) size = std::max<std::size_t>(size, var + 1);
  return size;
}

bool Blocks::hasSmallNumbers() const {
  return std::ranges::all_of(squares,
                             [](const Square& square) { return square.couplingFactor().isSmall(); }) &&
         hasSmallCoefficients(terms_) && std::ranges::all_of(products, &MatrixProduct::hasSmallNumbers);
}

Polynomial Blocks::diagonal(Variables variables) const {
  if (empty()) return {};
  DiagonalSum sum(variables);
  for (const Square& square : squares) sum.add(square, terms(square));
  for (const MatrixProduct& product : products) sum.add(product);
  return sum.finish();
}

Number Blocks::evaluateCouplings(std::span<const Number> values) const {
  Number total;
  for (const Square& square : squares) {
    Number earlier, pairs;
    for (const Term& term : terms(square)) {
      const Number value = term.coefficient * values[term.monomial.first()];
      pairs += earlier * value;
      earlier += value;
    }
    total += square.couplingFactor() * pairs;
  }
  for (const MatrixProduct& product : products) {
    for (std::size_t cell = 0; cell < product.cells().size(); ++cell) {
      const Var var = product.cells()[cell];
      if (var == MatrixProduct::noVariable || values[var].isZero()) continue;
      product.forEachCoupling(
          cell, var, [&](Var other, const Number& value) { total += value * values[var] * values[other]; });
    }
  }
  return total;
}

void Blocks::add(Square square, Terms linear) {
  square.begin = static_cast<std::uint32_t>(terms_.size());
  square.size = static_cast<std::uint32_t>(linear.size());
  terms_.append(linear);
  // Integers multiply far faster than fractions.
  if (const Number factor = square.isChoose2 ? 1 : clearDenominators(std::span(terms_).last(square.size));
      factor != 1) {
    square.constant *= factor;
    square.weight = square.weight / (factor * factor);
  }
  squares.push_back(std::move(square));
}

void Blocks::append(Blocks other) {
  if (empty()) {
    *this = std::move(other);
    return;
  }
  for (const Square& square : other.squares) add(square, other.terms(square));
  std::ranges::move(other.products, std::back_inserter(products));
}

void Blocks::multiplyBy(const Number& factor) {
  for (Square& square : squares) square.weight *= factor;
  for (MatrixProduct& product : products) product.multiplyBy(factor);
}

} // namespace quboc
