// Rounded formulas, as in round(sqrt(dx^2 + dy^2), 2), a column of doubles at a time. Each carries a bound on
// its error. Only a round whose result that bound leaves open is worked out exactly.

#include "frontend/eval/batch.h"

#include "frontend/sema/functions.h"

namespace quboc {

void Batch::estimate(const Expr& expr, Estimates& result) {
  const std::span<Estimate> values(result.data(), size_);
  const std::vector<Expr>& operands = expr.operands;
  const auto exponent = expr.op == Op::Power && operands[1].op == Op::Literal
                            ? std::optional(single_.number(operands[1]))
                            : std::nullopt;
  if (isInvariant({&expr, 1})) {
    forOuterIterations([&] { estimate(expr, result); });
    // From the end, since no outer iteration comes later than its rounds.
    for (std::size_t round = size_; round-- > 0;) result[round] = result[outerOf_[round]];
  } else if ((expr.op == Op::Sum || expr.op == Op::Product) && expr.clauses.empty() && !operands.empty()) {
    estimate(operands[0], result);
    const auto other = std::make_unique_for_overwrite<Estimates>();
    for (const Expr& operand : std::span(operands).subspan(1)) {
      estimate(operand, *other);
      (expr.op == Op::Sum ? addEach : multiplyEach)(values, other->data());
    }
  } else if (expr.op == Op::Negate) {
    estimate(operands[0], result);
    for (Estimate& value : values) value.value = -value.value;
  } else if (exponent && exponent->isSmall() && *exponent >= 1 && *exponent <= 8) {
    estimate(operands[0], result);
    const auto base = std::make_unique_for_overwrite<Estimates>();
    std::ranges::copy(values, base->begin());
    for (std::int64_t done = 1; done < exponent->small(); ++done) multiplyEach(values, base->data());
  } else if (exponent && *exponent * 2 == 1) {
    estimate(operands[0], result);
    rootOfEach(values);
  } else if (expr.op == Op::Apply && expr.function->estimate != nullptr && operands.size() == 1) {
    estimate(operands[0], result);
    expr.function->estimate(values);
  } else if (expr.op == Op::Entry && expr.type == Type::Number) {
    // A missing entry is infinite, which leaves its round open.
    Column places;
    positions(expr, 0, places);
    for (std::size_t round = 0; round < size_; ++round)
      values[round] = Estimate::of(expr.entity->numbers[places[round]].toDouble());
  } else {
    const auto exact = std::make_unique<Numbers>();
    std::fill_n(exact->begin(), size_, 1);
    multiplyBy(expr, *exact);
    for (std::size_t round = 0; round < size_; ++round)
      values[round] = Estimate::of((*exact)[round].toDouble());
  }
}

Number Batch::roundingUnit(const Expr& expr) {
  if (expr.op != Op::Apply || expr.function->rounding == nullptr) return 0;
  if (expr.operands.size() == 1) return 1;
  const Number digits = expr.operands[1].op == Op::Literal ? single_.number(expr.operands[1]) : Number(-1);
  return digits.isSmall() && digits >= 0 && digits <= 12 ? Number(10).pow(digits) : 0;
}

bool Batch::multiplyByRounded(const Expr& expr, Numbers& result) {
  const Number unit = roundingUnit(expr);
  if (unit.isZero()) return false;
  const auto estimates = std::make_unique_for_overwrite<Estimates>();
  estimate(expr.operands[0], *estimates);
  const Estimate factor = Estimate::of(unit.toDouble());
  std::array<double, 2 * capacity> ends;
  for (std::size_t round = 0; round < size_; ++round) {
    const Estimate scaled = (*estimates)[round] * factor;
    // The error grows with the value, so a whole number that it leaves certain is a small one.
    ends[2 * round] = scaled.error < 1 ? scaled.low() : -HUGE_VAL;
    ends[2 * round + 1] = scaled.error < 1 ? scaled.high() : HUGE_VAL;
  }
  expr.function->rounding(std::span(ends).first(2 * size_));
  for (std::size_t round = 0; round < size_; ++round) {
    if (const double whole = ends[2 * round]; whole == ends[2 * round + 1])
      result[round] = result[round] == unit
                          ? Number(static_cast<std::int64_t>(whole))
                          : result[round] * (Number(static_cast<std::int64_t>(whole)) / unit);
    else
      result[round] *= atRound(round).number(expr);
  }
  return true;
}

} // namespace quboc
