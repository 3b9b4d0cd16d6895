#include "frontend/eval/bulk.h"

#include "frontend/eval/chunks.h"

namespace quboc {
namespace {

constexpr std::size_t mostNodes = 40;

std::size_t sizeOf(const Expr& expr) {
  std::size_t size = expr.clauses.empty() ? 1 : mostNodes + 1;
  for (const Expr& operand : expr.operands) size += sizeOf(operand);
  return size;
}

/// The constants and variables. False unless each of them is evaluated in every use, and nothing else can
/// fail.
bool collectLeaves(const Expr& expr, std::vector<const Expr*>& leaves) {
  if (expr.isConstant() || expr.op == Op::Variable) {
    leaves.push_back(&expr);
    return true;
  }
  const bool isLogic =
      expr.op == Op::And || expr.op == Op::Or || expr.op == Op::Not || expr.op == Op::Implies;
  if (!isLogic && expr.op != Op::Sum && expr.op != Op::Product && expr.op != Op::Negate) return false;
  return std::ranges::all_of(expr.operands, [&](const Expr& operand) {
    return (!isLogic || (operand.isTruth && !operand.isConstant())) && collectLeaves(operand, leaves);
  });
}

} // namespace

bool canStandInPlace(const Expander& expander, const Expr& body, std::span<const Clause> indices) {
  std::vector<const Expr*> leaves;
  // A use checks its indices only where the body reads one.
  if (body.isConstant() || sizeOf(body) > mostNodes || !collectLeaves(body, leaves) ||
      std::ranges::none_of(leaves, [](const Expr* leaf) {
        return !leaf->isConstant() && std::ranges::count(leaf->operands, Op::Slot, &Expr::op) > 0;
      }))
    return false;
  const auto evaluate = [&](Batch& batch, bool& /*unused*/) {
    Batch::Column variables;
    Batch::Numbers values;
    for (const Expr* leaf : leaves)
      leaf->isConstant() ? batch.product(1, {&leaf, 1}, values) : batch.variables(*leaf, variables);
  };
  return runInChunks<bool>(expander, indices, {expander.fastPaths.leastLetEntries, limits::loopSteps},
                           evaluate, [](bool& /*unused*/) {});
}

} // namespace quboc
