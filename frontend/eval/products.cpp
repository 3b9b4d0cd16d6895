// Finds a product of two matrices in a sum, from which loop indices are used together.
//
//   sum(d[a, b] * x[a, t] * x[b, (t + 1) % n] for a in C for b in C if a != b for t in S)
//
// No factor, filter, set or axis of x ties a and b to t. So the loops over a and b give one matrix, the loop
// over t gives another, and each runs on its own: n^2 + n rounds in place of n^3.

#include "frontend/eval/objective.h"

#include "frontend/eval/bulk.h"
#include "frontend/eval/chunks.h"
#include "ir/support/limits.h"

#include <llvm/ADT/IntEqClasses.h>

#include <mutex>

namespace quboc {
namespace {

/// Groups a summand's loops into those that one axis of the array depends on, and the others.
class LoopSplit {
public:
  explicit LoopSplit(const Summand& summand) : clauses_(summand.clauses), classes_(clauses_.size() + 1) {
    for (unsigned index = 0; index < clauses_.size(); ++index) {
      const unsigned loop = tie({&clauses_[index]->value, 1});
      if (!clauses_[index]->names.empty() && loop != noLoop()) classes_.join(index, loop);
      clauseLoops_.push_back(clauses_[index]->names.empty() ? loop : index);
    }
    for (const Expr* constant : summand.constants) constantLoops_.push_back(tie({constant, 1}));
    std::size_t first = 0;
    for (const IndexSpace::Axis& axis : summand.variables[0]->entity->space.axes) {
      unsigned loop = noLoop();
      for (const Expr* variable : summand.variables)
        loop = tie(std::span(variable->operands).subspan(first, axis.set->arity()), loop);
      axisLoops_.push_back(loop);
      if (left_ == noLoop()) left_ = loop;
      first += axis.set->arity();
    }
  }

  /// Each gives the side: 0 for the left matrix, and 1 for the right one.
  [[nodiscard]] int ofClause(std::size_t index) const { return sideOf(clauseLoops_[index]); }
  [[nodiscard]] int ofConstant(std::size_t index) const { return sideOf(constantLoops_[index]); }
  [[nodiscard]] int ofAxis(std::size_t index) const { return sideOf(axisLoops_[index]); }
  [[nodiscard]] bool separatesAxes() const {
    return std::ranges::any_of(axisLoops_, [&](unsigned loop) { return sideOf(loop) == 1; });
  }

private:
  [[nodiscard]] unsigned noLoop() const { return static_cast<unsigned>(clauses_.size()); }
  [[nodiscard]] int sideOf(unsigned loop) const {
    return loop == noLoop() || classes_.findLeader(loop) == classes_.findLeader(left_) ? 0 : 1;
  }

  /// Joins the loops that the expressions use, and `loop`. Returns one of them.
  unsigned tie(std::span<const Expr> exprs, unsigned loop) {
    for (unsigned index = 0; index < clauses_.size(); ++index) {
      const Clause& clause = *clauses_[index];
      const auto isUsed = [&](const Expr& expr) {
        return usesSlots(expr, clause.slot, clause.slot + clause.value.arity);
      };
      if (!clause.names.empty() && std::ranges::any_of(exprs, isUsed))
        loop = loop == noLoop() ? index : classes_.join(loop, index);
    }
    return loop;
  }
  unsigned tie(std::span<const Expr> exprs) { return tie(exprs, noLoop()); }

  std::span<const Clause* const> clauses_;
  llvm::IntEqClasses classes_;
  std::vector<unsigned> clauseLoops_, constantLoops_, axisLoops_;
  unsigned left_ = noLoop();
};

/// The part of a summand that makes one of the matrices.
struct Side {
  std::vector<Clause> clauses;
  std::vector<const Expr*> constants;
  /// With the other side's axes at their first members.
  std::vector<Expr> variables;
  /// For each row of the matrix, its part of a cell's position in the array. They ascend.
  std::vector<Var> offsets{0};
};

Side sideOf(const Summand& summand, const LoopSplit& split, int which) {
  Side side;
  for (std::size_t index = 0; index < summand.clauses.size(); ++index)
    if (split.ofClause(index) == which) side.clauses.push_back(*summand.clauses[index]);
  // A filter that uses no index can have come before this side's first loop.
  std::rotate(side.clauses.begin(),
              std::ranges::find_if(side.clauses, [](const Clause& clause) { return !clause.names.empty(); }),
              side.clauses.end());
  for (std::size_t index = 0; index < summand.constants.size(); ++index)
    if (split.ofConstant(index) == which) side.constants.push_back(summand.constants[index]);
  for (const Expr* variable : summand.variables) side.variables.push_back(*variable);
  const std::vector<IndexSpace::Axis>& axes = summand.variables[0]->entity->space.axes;
  for (std::size_t axis = 0, operand = 0; axis < axes.size(); ++axis) {
    const Set& members = *axes[axis].set;
    const bool isOwn = split.ofAxis(axis) == which;
    for (std::size_t part = 0; part < members.arity(); ++part, ++operand)
      for (Expr& variable : side.variables)
        if (!isOwn)
          variable.operands[operand] = {.op = Op::Literal, .type = Type::Key, .key = members.at(0, part)};
    for (const Var outer : std::exchange(side.offsets, {}))
      for (Var member = 0; member < (isOwn ? members.size() : 1); ++member)
        side.offsets.push_back(outer * members.size() + member);
  }
  return side;
}

/// Rounded decimals are held as whole numbers, which saves a fraction on the heap for each. `weight` takes
/// the unit.
std::optional<SparseMatrix> evaluateSide(const Expander& expander, const Side& side, std::size_t mostEntries,
                                         Number& weight) {
  const Entity& array = *side.variables[0].entity;
  std::vector<Var> rowAt(side.offsets.back() + 1);
  for (Var row = 0; row < side.offsets.size(); ++row) rowAt[side.offsets[row]] = row;
  std::once_flag weighing;
  const auto fill = [&](Batch& batch, LargeVector<Term>& part) {
    Batch::Numbers values;
    Batch::Column rows, columns;
    Number unit = 1;
    for (const Expr* constant : side.constants) unit = std::max(unit, batch.roundingUnit(*constant));
    std::call_once(weighing, [&] { weight = weight / unit; });
    batch.product(unit, side.constants, values);
    batch.variables(side.variables[0], rows);
    batch.variables(side.variables[1], columns);
    for (std::size_t round = 0; round < batch.size(); ++round) {
      if (values[round].isApproximate() || part.size() > mostEntries) throw Batch::Unsupported();
      if (values[round].isZero()) continue;
      part.emplace_back(
          Monomial(rowAt[rows[round] - array.firstVariable], rowAt[columns[round] - array.firstVariable]),
          std::move(values[round]));
    }
  };
  LargeVector<Term> entries;
  const auto join = [&](LargeVector<Term>& part) {
    entries.take(part);
    if (entries.size() > mostEntries) throw Batch::Unsupported();
  };
  if (!runInChunks<LargeVector<Term>>(expander, side.clauses,
                                      {0, static_cast<double>(expander.algebra().maxTerms)}, fill, join))
    return {};
  SparseMatrix matrix(side.offsets.size(), std::move(entries), expander.threads);
  // With a single entry in one matrix, the other is just a list of terms.
  if (matrix.entries().size() < 2) return {};
  return matrix;
}

bool mayBeProduct(const Summand& summand) {
  if (summand.variables.size() != 2 || summand.variables[0]->entity != summand.variables[1]->entity)
    return false;
  return summand.variables[0]->entity->space.size() > 0 && LoopSplit(summand).separatesAxes();
}

/// Refuses what the plain path would, and just as early.
bool isWithinLimits(const Expander& expander, const Summand& summand) {
  std::vector<Clause> clauses;
  clauses.reserve(summand.clauses.size());
  for (const Clause* clause : summand.clauses) clauses.push_back(*clause);
  refuseTooManyTerms(expander, {&summand, 1}, clauses);
  const bool isFiltered =
      std::ranges::any_of(clauses, [](const Clause& clause) { return clause.names.empty(); });
  return estimateRounds(expander.evaluator, clauses) <=
         (isFiltered ? limits::loopSteps : static_cast<double>(expander.algebra().maxTerms));
}

std::optional<MatrixProduct> productOf(const Expander& expander, const Summand& summand,
                                       const Number& factor) {
  const LoopSplit split(summand);
  const Side left = sideOf(summand, split, 0), right = sideOf(summand, split, 1);
  const std::size_t maxTerms = expander.algebra().maxTerms;
  Number weight = factor * summand.sign;
  std::optional<SparseMatrix> leftMatrix = evaluateSide(expander, left, maxTerms / 2, weight);
  if (!leftMatrix) return {};
  std::optional<SparseMatrix> rightMatrix =
      evaluateSide(expander, right, maxTerms / leftMatrix->entries().size(), weight);
  if (!rightMatrix) return {};
  std::vector<Var> cells;
  for (const Var row : left.offsets)
    for (const Var column : right.offsets)
      cells.push_back(summand.variables[0]->entity->firstVariable + row + column);
  return MatrixProduct(weight, std::move(*leftMatrix), std::move(*rightMatrix), std::move(cells),
                       expander.threads);
}

} // namespace

std::vector<MatrixProduct> findProducts(const Expander& expander, const Expr& sum, const Number& factor) try {
  std::vector<Summand> summands;
  if (!multiplyOut(sum, {}, summands, Loops::Collect) || !std::ranges::all_of(summands, mayBeProduct))
    return {};
  std::vector<MatrixProduct> products;
  for (const Summand& summand : summands) {
    if (!isWithinLimits(expander, summand)) return {};
    std::optional<MatrixProduct> product = productOf(expander, summand, factor);
    if (!product) return {};
    products.push_back(std::move(*product));
  }
  return products;
} catch (const ModelError&) {
  return {};
}

} // namespace quboc
