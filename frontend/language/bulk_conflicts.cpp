#include "frontend/language/bulk.h"
#include "frontend/language/chunks.h"
#include "support/limits.h"

namespace quboc {
namespace {

/// Whether it reads `a + b <= 1` or `a * b == 0`, over bits.
bool isConflict(const Expr& condition) {
  if (condition.op != Op::Compare || condition.relations.size() != 1) return false;
  const Expr &left = condition.operands[0], &right = condition.operands[1];
  const auto isBit = [](const Expr& operand) { return operand.op == Op::Variable && operand.isTruth; };
  if (!left.clauses.empty() || left.operands.size() != 2 || !std::ranges::all_of(left.operands, isBit) ||
      right.op != Op::Literal || right.type != Type::Number || !right.number.isSmall())
    return false;
  return condition.relations[0] == ast::Operator::AtMost
             ? left.op == Op::Sum && right.number == 1
             : condition.relations[0] == ast::Operator::Equal && left.op == Op::Product && right.number == 0;
}

void packPairs(Batch& batch, const Expr& left, LargeVector<Term>& pairs) {
  Batch::Column firsts, seconds;
  batch.variables(left.operands[0], firsts);
  batch.variables(left.operands[1], seconds);
  for (std::size_t round = 0; round < batch.size(); ++round) {
    const auto a = static_cast<Var>(firsts[round]), b = static_cast<Var>(seconds[round]);
    if (a == b) throw Batch::Unsupported();
    pairs.emplace_back(Monomial(std::min(a, b), std::max(a, b)), 1);
  }
}

void packIndices(const Batch& batch, std::span<const std::uint32_t> slots,
                 LargeVector<std::int32_t>& indices) {
  const std::size_t arity = slots.size(), size = batch.size();
  std::int32_t* const tuples = indices.extend(size * arity);
  bool fit = true;
  for (std::size_t part = 0; part < arity; ++part) {
    const std::uint32_t slot = slots[part];
    for (std::size_t round = 0; round < size; ++round) {
      const Key key = batch.slot(slot, round);
      tuples[round * arity + part] = static_cast<std::int32_t>(key);
      fit &= key == static_cast<std::int32_t>(key);
    }
  }
  if (!fit) throw Batch::Unsupported();
}

} // namespace

bool packConflicts(const Expander& expander, const Expr& condition, std::span<const Clause> clauses,
                   Constraints& constraints) {
  if (!expander.fastPaths.packConflicts || !isConflict(condition)) return false;
  const std::vector<std::uint32_t> slots = loopSlots(clauses);
  PackedConflicts& all = constraints.packed.emplace_back(
      PackedConflicts{.family = static_cast<std::uint32_t>(constraints.families.size() - 1),
                      .asProducts = condition.operands[0].op == Op::Product,
                      .arity = slots.size()});
  const auto fill = [&](Batch& batch, PackedConflicts& part) {
    packPairs(batch, condition.operands[0], part.pairs);
    packIndices(batch, slots, part.indices);
    if (part.pairs.size() > limits::constraints) throw Batch::Unsupported();
  };
  const auto join = [&](PackedConflicts& part) {
    all.pairs.take(part.pairs);
    all.indices.take(part.indices);
    checkRowLimits(constraints, expander.algebra());
  };
  const bool done = runInChunks<PackedConflicts>(
      expander, clauses, {expander.fastPaths.leastBulkRounds, limits::constraints}, fill, join);
  if (!done) constraints.packed.pop_back();
  return done;
}

} // namespace quboc
