#include "frontend/eval/conditions.h"

#include "frontend/sema/functions.h"

namespace quboc {
namespace {

using ast::Operator;

Operator opposite(Operator relation) {
  switch (relation) {
  case Operator::Equal: return Operator::Unequal;
  case Operator::Unequal: return Operator::Equal;
  case Operator::Less: return Operator::AtLeast;
  case Operator::AtMost: return Operator::Greater;
  case Operator::Greater: return Operator::AtMost;
  default: return Operator::Less;
  }
}

/// The relation with its sides swapped.
Operator mirrored(Operator relation) {
  switch (relation) {
  case Operator::Less: return Operator::Greater;
  case Operator::AtMost: return Operator::AtLeast;
  case Operator::Greater: return Operator::Less;
  case Operator::AtLeast: return Operator::AtMost;
  default: return relation;
  }
}

bool isJunction(const Expr& expr) {
  return expr.op == Op::And || expr.op == Op::Or || expr.op == Op::Implies;
}

/// Whether all operands must comply for the junction to have the wanted value, rather than some.
bool needsEach(const Expr& junction, bool wanted) { return (junction.op == Op::And) == wanted; }

/// `a => b` is `not a or b`.
bool wantedOf(const Expr& junction, const Expr& operand, bool wanted) {
  return junction.op == Op::Implies && &operand == junction.operands.data() ? !wanted : wanted;
}

} // namespace

void ConditionLowering::addRound(const Expr& condition) try {
  builder_.beginRound(expander_.evaluator);
  require(condition, true);
  finishRow();
} catch (const Fault& problem) {
  throw ModelError{condition.text, problem.what()};
}

void ConditionLowering::addRow(const Polynomial& left, const Number& lower, const Number& upper) {
  finishRow();
  last_.terms.clear();
  last_.terms.append(left.terms);
  lastBounds_ = {lower - left.constant, upper - left.constant};
  ++rowCount_;
}

void ConditionLowering::finishRow() {
  if (!lastBounds_) return;
  builder_.add(last_, lastBounds_->low, lastBounds_->high);
  lastBounds_.reset();
  checkRowLimits(constraints_, expander_.algebra());
}

void ConditionLowering::require(const Expr& condition, bool wanted) {
  if (condition.isConstant()) {
    // A row that cannot hold, for the passes to report.
    if (expander_.evaluator.truth(condition) != wanted) addRow({}, 1, 1);
  } else if (condition.op == Op::Compare && (wanted || condition.relations.size() == 1)) {
    requireComparison(condition, wanted);
  } else if (condition.op == Op::Not) {
    require(condition.operands[0], !wanted);
  } else if (condition.op == Op::Conditional && condition.operands[1].isConstant()) {
    require(condition.operands[expander_.evaluator.truth(condition.operands[1]) ? 0 : 2], wanted);
  } else if (isJunction(condition)) {
    needsEach(condition, wanted) ? requireEach(condition, wanted) : requireSome(condition, wanted);
  } else {
    addRow(expander_.truth(condition), int{wanted}, int{wanted});
  }
}

void ConditionLowering::requireEach(const Expr& junction, bool wanted) {
  expander_.evaluator.forEachOperand(junction, [&](const Expr& operand) {
    const std::size_t before = rowCount_;
    require(operand, wantedOf(junction, operand, wanted));
    return !operand.isConstant() || rowCount_ == before;
  });
}

void ConditionLowering::requireSome(const Expr& junction, bool wanted) {
  const std::vector<Expr>& operands = junction.operands;
  const auto isOpen = [](const Expr& operand) { return !operand.isConstant(); };
  if (junction.clauses.empty() && std::count_if(operands.begin(), operands.end(), isOpen) == 1) {
    // The one open alternative keeps its own form, so `i > 1 => sum(...) <= 3` is a plain row.
    for (const Expr& operand : operands)
      if (!isOpen(operand) && expander_.evaluator.truth(operand) == wantedOf(junction, operand, wanted))
        return;
    const Expr& open = *std::find_if(operands.begin(), operands.end(), isOpen);
    return require(open, wantedOf(junction, open, wanted));
  }
  Polynomial sum;
  if (!addAlternatives(sum, junction, wanted)) return;
  normalize(sum);
  addRow(sum, 1, Number::infinity());
}

bool ConditionLowering::addAlternatives(Polynomial& sum, const Expr& condition, bool wanted) {
  if (condition.isConstant()) return expander_.evaluator.truth(condition) != wanted;
  if (condition.op == Op::Not) return addAlternatives(sum, condition.operands[0], !wanted);
  if (isJunction(condition) && !needsEach(condition, wanted))
    return expander_.evaluator.forEachOperand(condition, [&](const Expr& operand) {
      return addAlternatives(sum, operand, wantedOf(condition, operand, wanted));
    });
  sum.add(wanted ? expander_.truth(condition) : negation(expander_.truth(condition)));
  return true;
}

void ConditionLowering::requireComparison(const Expr& comparison, bool wanted) {
  const std::size_t before = rowCount_;
  for (std::size_t k = 0; k < comparison.relations.size(); ++k) {
    const Expr &left = comparison.operands[k], &right = comparison.operands[k + 1];
    const Operator relation = wanted ? comparison.relations[k] : opposite(comparison.relations[k]);
    const int sign = left.isConstant() ? -1 : 1;
    difference_.constant = 0;
    difference_.terms.clear();
    expander_.addTo(difference_, left, sign);
    expander_.addTo(difference_, right, -sign);
    normalize(difference_);
    requireRelation(sign < 0 ? mirrored(relation) : relation, rowCount_ > before);
  }
}

void ConditionLowering::requireRelation(Operator relation, bool mayMerge) {
  DefinitionBuilder& builder = expander_.builder;
  if (relation == Operator::Unequal) {
    const auto [low, high] = builder.range(difference_);
    if (low.sign() >= 0)
      relation = Operator::Greater;
    else if (high.sign() <= 0)
      relation = Operator::Less;
  }
  const bool strict = relation == Operator::Less || relation == Operator::Greater;
  const Number grid = strict ? builder.grid(difference_.terms) : 0;
  if (relation == Operator::Unequal || (strict && grid.isZero()) ||
      ((hasApproximateCoefficient(difference_.terms) || builder.hasDerived(difference_.terms)) &&
       builder.grid(difference_.terms).isZero() && expander_.canTabulate({&difference_, 1})))
    return addRow(expander_.truth(difference_, relation), 1, 1);

  const Number bound = -std::exchange(difference_.constant, 0);
  Number lower = -Number::infinity(), upper = Number::infinity();
  if (relation == Operator::Equal || relation == Operator::AtLeast) lower = bound;
  if (relation == Operator::Equal || relation == Operator::AtMost) upper = bound;
  if (relation == Operator::Greater) lower = ((bound / grid).floor() + 1) * grid;
  if (relation == Operator::Less) upper = ((bound / grid).ceil() - 1) * grid;
  if (mayMerge && lastBounds_ && last_.terms == difference_.terms) {
    lastBounds_ = {std::max(lastBounds_->low, lower), std::min(lastBounds_->high, upper)};
    return;
  }
  addRow(difference_, lower, upper);
}

} // namespace quboc
