#include "frontend/eval/objective.h"

namespace quboc {
namespace {

/// The only factor of a product that is not constant, or null.
const Expr* soleOpenFactor(const Expr& product) {
  const auto isOpen = [](const Expr& operand) { return !operand.isConstant(); };
  if (!product.clauses.empty() || std::ranges::count_if(product.operands, isOpen) != 1) return nullptr;
  return &*std::ranges::find_if(product.operands, isOpen);
}

/// A product is sought only in an outermost loop, together with the loops within that.
bool mayHoldBlock(const Expr& expr, bool inLoop) {
  if (expr.isConstant()) return false;
  if (expr.op == Op::Power) return expr.operands[1].isConstant();
  if (expr.op == Op::Product)
    return soleOpenFactor(expr) != nullptr && mayHoldBlock(*soleOpenFactor(expr), inLoop);
  if (expr.op != Op::Sum && expr.op != Op::Negate) return false;
  return (!expr.clauses.empty() && !inLoop) || std::ranges::any_of(expr.operands, [&](const Expr& operand) {
           return mayHoldBlock(operand, inLoop);
         });
}

class ObjectiveExpander {
public:
  explicit ObjectiveExpander(Expander& expander) : expander_(expander) {}

  void add(const Expr& expr, const Number& factor, bool inLoop) try {
    if (!expander_.fastPaths.keepBlocks || factor.isZero() || factor.isApproximate() ||
        !mayHoldBlock(expr, inLoop))
      return expander_.addTo(listed_, expr, factor);
    if (expr.op == Op::Power) return addPower(expr, factor);
    if (expr.op == Op::Negate) return add(expr.operands[0], -factor, inLoop);
    if (expr.op == Op::Sum) return addSum(expr, factor, inLoop);
    Number scaled = factor;
    for (const Expr& operand : expr.operands)
      if (operand.isConstant()) scaled *= expander_.evaluator.number(operand);
    if (scaled.isZero() || scaled.isApproximate()) return expander_.addTo(listed_, expr, factor);
    add(*soleOpenFactor(expr), scaled, inLoop);
  } catch (const Fault& problem) {
    throw ModelError{expr.text, problem.what()};
  }

  /// Irrational numbers cancel by their 13 digits, so the order of a sum would matter, and the printed form
  /// could not take the blocks' diagonals out of the listed terms again.
  [[nodiscard]] bool mixesBlocksWithIrrationals() const {
    return !blocks_.empty() && (hasApproximateCoefficient(listed_.terms) || listed_.constant.isApproximate());
  }

  Energy finish() {
    Energy energy;
    energy.add(std::move(listed_), std::move(blocks_), expander_.algebra());
    return energy;
  }

private:
  void addSum(const Expr& sum, const Number& factor, bool inLoop) {
    if (!sum.clauses.empty() && !inLoop) {
      std::vector<MatrixProduct> products = findProducts(expander_, sum, factor);
      for (MatrixProduct& product : products) {
        countBlock(product.left().entries().size() * product.right().entries().size());
        blocks_.products.push_back(std::move(product));
      }
      if (products.empty()) add(sum, factor, true);
      return;
    }
    expander_.evaluator.forEach(sum.clauses, static_cast<double>(expander_.algebra().maxTerms), [&] {
      for (const Expr& operand : sum.operands) add(operand, factor, inLoop);
      countBlock(0);
      return true;
    });
  }

  void addPower(const Expr& power, const Number& factor) {
    const Number exponent = expander_.evaluator.number(power.operands[1]);
    if (!exponent.isSmall() || exponent != 2) return expander_.addTo(listed_, power, factor);
    const Polynomial base = expander_.expand(power.operands[0]);
    const auto isPlain = [&](const Term& term) {
      return term.monomial.isLinear() && !term.coefficient.isApproximate() &&
             expander_.problem.variables[term.monomial.first()].domain != Domain::Derived;
    };
    if (base.terms.size() < leastSquareTerms || base.constant.isApproximate() ||
        !std::ranges::all_of(base.terms, isPlain)) {
      Polynomial square = expander_.algebra().power(base, 2);
      square.multiplyBy(factor);
      listed_.constant += square.constant;
      return listed_.terms.take(square.terms);
    }
    countBlock(base.terms.size() * (base.terms.size() + 1) / 2);
    blocks_.add({factor, base.constant}, base.terms);
  }

  /// The limit is on the terms of the output, however they are held.
  void countBlock(std::size_t terms) {
    expander_.algebra().checkSize(static_cast<double>((blockTerms_ += terms) + listed_.terms.size()));
  }

  Expander& expander_;
  Polynomial listed_;
  Blocks blocks_;
  std::size_t blockTerms_ = 0;
};

} // namespace

Energy expandObjective(Expander& expander, const Expr& objective) {
  ObjectiveExpander parts(expander);
  parts.add(objective, 1, false);
  if (!parts.mixesBlocksWithIrrationals()) return parts.finish();
  return Energy(expander.expand(objective));
}

} // namespace quboc
