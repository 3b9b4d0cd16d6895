#include "frontend/eval/summands.h"

namespace quboc {

bool multiplyOut(const Expr& expr, Summand start, std::vector<Summand>& summands, Loops loops) {
  constexpr std::size_t mostSummands = 16;
  if (expr.isConstant() || expr.op == Op::Variable) {
    (expr.isConstant() ? start.constants : start.variables).push_back(&expr);
    return summands.emplace_back(std::move(start)).variables.size() <= 2 && summands.size() <= mostSummands;
  }
  if (!expr.clauses.empty() && (loops == Loops::Refuse || expr.op != Op::Sum)) return false;
  for (const Clause& clause : expr.clauses) start.clauses.push_back(&clause);
  if (expr.op == Op::Negate) start.sign = -start.sign;
  if (expr.op == Op::Sum || expr.op == Op::Negate)
    return std::all_of(expr.operands.begin(), expr.operands.end(),
                       [&](const Expr& operand) { return multiplyOut(operand, start, summands, loops); });
  if (expr.op != Op::Product) return false;
  std::vector<Summand> products{std::move(start)};
  for (const Expr& factor : expr.operands)
    for (Summand& partial : std::exchange(products, {}))
      if (!multiplyOut(factor, std::move(partial), products, loops)) return false;
  summands.insert(summands.end(), products.begin(), products.end());
  return summands.size() <= mostSummands;
}

} // namespace quboc
