#include "frontend/eval/bulk.h"
#include "frontend/eval/chunks.h"
#include "frontend/eval/conditions.h"
#include "frontend/eval/term_columns.h"
#include "ir/pair_access.h"
#include <atomic>

namespace quboc {
namespace {

/// Whether each round makes a row, as it does unless a constant can settle the condition.
bool alwaysMakesRow(const Expr& condition) {
  if (condition.isConstant()) return false;
  const bool isLogic = condition.op == Op::And || condition.op == Op::Or || condition.op == Op::Implies ||
                       condition.op == Op::Not || condition.op == Op::Conditional;
  return !isLogic || (condition.clauses.empty() && std::ranges::all_of(condition.operands, alwaysMakesRow));
}

/// `fill(batch, builder)` adds the rows of one batch.
template <typename Fill>
bool buildInChunks(const Expander& expander, std::span<const Clause> clauses, Constraints& constraints,
                   Fill fill) {
  const bool done = runInChunks<Constraints>(
      expander, clauses, {expander.fastPaths.leastBulkRounds, limits::constraints},
      [&](Batch& batch, Constraints& chunk) {
        ConstraintBuilder builder(expander, clauses, chunk);
        fill(batch, builder);
        if (chunk.rowCount() > limits::constraints) throw Batch::Unsupported();
      },
      [&](Constraints& chunk) {
        constraints.append(chunk);
        checkRowLimits(constraints, expander.algebra());
      });
  if (!done) constraints.clearLastFamily();
  return done;
}

bool isSame(const Expr& a, const Expr& b) {
  return a.op == b.op && a.key == b.key && a.number == b.number && a.entity == b.entity &&
         a.function == b.function && a.graph == b.graph && a.set == b.set && a.relations == b.relations &&
         (a.clauses.empty() && b.clauses.empty() ? std::ranges::equal(a.operands, b.operands, isSame)
                                                 : a.text.data() == b.text.data());
}

void replaceSlot(Expr& expr, Key slot, const Expr& value) {
  if (expr.op == Op::Slot && expr.key == slot) {
    expr = value;
    return;
  }
  for (Expr& operand : expr.operands) replaceSlot(operand, slot, value);
  for (Clause& clause : expr.clauses) replaceSlot(clause.value, slot, value);
}

bool collectVariables(const Expr& expr, std::vector<Expr>& variables);

/// For a fold such as `sum(x[w] for w in {u, v})`. In a round where u and v are equal, so are the variables.
bool collectVariablesOfFold(const Expr& fold, std::vector<Expr>& variables) {
  const Clause& loop = fold.clauses[0];
  std::vector<Expr> inner;
  if (fold.clauses.size() > 1 || loop.value.op != Op::Collect || !loop.value.clauses.empty() ||
      loop.value.arity != 1 || loop.value.operands.size() != 2 ||
      !collectVariables(fold.operands[0], inner) || inner.size() != 1)
    return false;
  std::array both{inner[0], inner[0]};
  for (const int member : {0, 1}) replaceSlot(both[member], loop.slot, loop.value.operands[member]);
  return !isSame(both[0], both[1]) && collectVariables(both[0], variables) &&
         collectVariables(both[1], variables);
}

/// Collects the different variables of a condition. False if anything else in it changes from round to round.
bool collectVariables(const Expr& expr, std::vector<Expr>& variables) {
  if (expr.isConstant()) return !usesSlots(expr, 0, INT64_MAX);
  if (!expr.clauses.empty()) return collectVariablesOfFold(expr, variables);
  if (expr.op == Op::Variable) {
    if (std::ranges::none_of(variables, [&](const Expr& known) { return isSame(known, expr); }))
      variables.push_back(expr);
    return expr.entity->keyword == ast::Keyword::Binary && variables.size() <= 2;
  }
  return expr.op != Op::Entry && expr.op != Op::Element &&
         std::ranges::all_of(expr.operands,
                             [&](const Expr& operand) { return collectVariables(operand, variables); });
}

/// A condition on two bits gives rows of one shape, however it is spelled. The plain path tells which, from
/// the first round.
bool addPairs(const Expander& expander, const Expr& condition, std::span<const Clause> clauses,
              Constraints& constraints) try {
  std::vector<Expr> bits;
  if (!expander.fastPaths.keepPairs || !collectVariables(condition, bits) || bits.size() != 2 ||
      estimateRounds(expander.evaluator, clauses) < expander.fastPaths.leastBulkRounds)
    return false;
  Expander plain = expander;
  Constraints first;
  Var firstBit = 0;
  plain.evaluator.forEach(clauses, limits::constraints, [&] {
    ConditionLowering(plain, clauses, first).addRound(condition);
    firstBit = bits[0].entity->firstVariable + static_cast<Var>(plain.evaluator.position(bits[0]));
    return false;
  });
  if (pairsOf(first).empty() || first.rowCount() != 1) return false;
  PairRows& shape = pairsOf(first)[0];
  if (shape.ends[0][0] != firstBit) std::swap(bits[0], bits[1]);
  shape.keep({false});
  return buildInChunks(expander, clauses, constraints, [&](Batch& batch, ConstraintBuilder& builder) {
    std::array<Batch::Column, 2> ends;
    for (const int end : {0, 1}) batch.variables(bits[end], ends[end]);
    builder.addPairs(shape, batch, ends);
  });
} catch (const ModelError&) {
  return false;
}

/// The numbers of a comparison over two bits in each round of a batch, in the order of `PairRows::written`.
class PairNumbers {
public:
  explicit PairNumbers(std::span<const Summand> summands) : summands_(summands) {
    for (const Summand& summand : summands) {
      unsigned used = 0;
      for (const Expr* variable : summand.variables) {
        auto known = std::ranges::find_if(bits_, [&](const Expr* bit) { return isSame(*bit, *variable); });
        if (known == bits_.end()) known = bits_.insert(known, variable);
        used |= known == bits_.begin() ? 1 : 2;
      }
      places_.push_back((used + 3) % 4);
    }
  }

  [[nodiscard]] bool isOverTwoBits() const {
    return bits_.size() == 2 && std::ranges::all_of(bits_, [](const Expr* bit) { return bit->isTruth; });
  }

  /// Throws `Batch::Unsupported` unless all rows rule out one point, and the same one.
  void addRows(Batch& batch, std::array<bool, 2> sides, ConstraintBuilder& builder,
               std::atomic<unsigned>& point) const {
    std::array<std::array<std::int32_t, 4>, Batch::capacity> rows{};
    Batch::Numbers values;
    bool fit = true;
    for (std::size_t k = 0; k < summands_.size(); ++k) {
      batch.product(places_[k] == 3 ? -summands_[k].sign : summands_[k].sign, summands_[k].constants, values);
      for (std::size_t round = 0; round < batch.size(); ++round) {
        // The sums of a few such numbers cannot overflow.
        const bool isShort = values[round].isSmall() && std::abs(values[round].small()) < 1 << 24;
        rows[round][places_[k]] += isShort ? static_cast<std::int32_t>(values[round].small()) : 0;
        fit &= isShort;
      }
    }
    const unsigned first = violatedPoints(rows[0], sides);
    for (std::size_t round = 0; round < batch.size(); ++round)
      fit &= violatedPoints(rows[round], sides) == first;
    if (!fit || !std::has_single_bit(first) || (point.fetch_or(first) | first) != first)
      throw Batch::Unsupported();
    PairRows shape{.forbidden = {(first & 0b1010U) != 0, (first & 0b1100U) != 0}, .writtenSides = sides};
    shape.rewriteAsClause();
    std::array<Batch::Column, 2> ends;
    for (const int end : {0, 1}) batch.variables(*bits_[end], ends[end]);
    builder.addPairs(shape, batch, ends).written.edit().append(std::span(rows).first(batch.size()));
  }

private:
  /// A bit for each of the points 00, 10, 01 and 11.
  static unsigned violatedPoints(const std::array<std::int32_t, 4>& row, std::array<bool, 2> sides) {
    unsigned points = 0;
    for (const std::int32_t value : {row[0] + row[1] + row[2], row[1], row[0], 0})
      points = 2 * points + unsigned{(sides[0] && value < row[3]) || (sides[1] && value > row[3])};
    return points;
  }

  std::span<const Summand> summands_;
  std::vector<const Expr*> bits_;
  /// For each summand, which of the four numbers it adds to.
  std::vector<std::size_t> places_;
};

bool addComparisons(const Expander& expander, const Expr& condition, std::span<const Clause> clauses,
                    Constraints& constraints) {
  using ast::Operator;
  if (condition.op != Op::Compare || condition.isConstant() || condition.relations.size() != 1) return false;
  const Operator relation = condition.relations[0];
  // As in `ConditionLowering`, a constant left side changes places with the right one.
  const int sign = condition.operands[0].isConstant() ? -1 : 1;
  std::vector<Summand> summands;
  if ((relation != Operator::Equal && relation != Operator::AtMost && relation != Operator::AtLeast) ||
      !multiplyOut(condition.operands[0], {sign}, summands) ||
      !multiplyOut(condition.operands[1], {-sign}, summands))
    return false;
  const Number lower =
      relation == (sign > 0 ? Operator::AtMost : Operator::AtLeast) ? -Number::infinity() : 0;
  const Number upper = relation == (sign > 0 ? Operator::AtLeast : Operator::AtMost) ? Number::infinity() : 0;
  std::atomic<unsigned> point = 0;
  if (const PairNumbers pair(summands);
      expander.fastPaths.keepPairs && pair.isOverTwoBits() &&
      buildInChunks(expander, clauses, constraints, [&](Batch& batch, ConstraintBuilder& builder) {
        pair.addRows(batch, {lower.isFinite(), upper.isFinite()}, builder, point);
      }))
    return true;
  const Algebra algebra = expander.algebra();
  return buildInChunks(expander, clauses, constraints, [&](Batch& batch, ConstraintBuilder& builder) {
    std::vector<TermColumns> columns(summands.size());
    for (std::size_t k = 0; k < summands.size(); ++k) columns[k].evaluate(batch, summands[k], 1);
    Polynomial left;
    for (std::size_t round = 0; round < batch.size(); ++round) {
      left.constant = 0;
      left.terms.clear();
      for (TermColumns& column : columns) column.addTo(left, round, algebra);
      if (!isNormal(left.terms)) normalize(left);
      if (hasApproximateCoefficient(left.terms)) throw Batch::Unsupported();
      builder.beginRound(batch, round);
      builder.add(left, lower, upper);
    }
  });
}

} // namespace

bool addRowsInBulk(const Expander& expander, const Expr& condition, std::span<const Clause> clauses,
                   Constraints& constraints) {
  if (clauses.empty()) return false;
  if (condition.op == Op::Implies && condition.operands[0].isConstant()) {
    std::vector<Clause> filtered(clauses.begin(), clauses.end());
    filtered.push_back({.value = condition.operands[0]});
    return addRowsInBulk(expander, condition.operands[1], filtered, constraints);
  }
  if (alwaysMakesRow(condition))
    countAhead(
        expander, clauses, limits::constraints, [](Batch& batch) { return batch.size(); }, checkRowCount);
  return addPairs(expander, condition, clauses, constraints) ||
         addComparisons(expander, condition, clauses, constraints);
}

} // namespace quboc
