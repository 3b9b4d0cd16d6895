#include "frontend/eval/batch.h"

#include "frontend/eval/columns.h"
#include "frontend/sema/functions.h"
#include "ir/support/limits.h"

#include <llvm/ADT/STLExtras.h>

namespace quboc {
namespace {

void demand(bool supported) {
  if (!supported) throw Batch::Unsupported();
}

/// Whether the expression can be a fraction, as far as its form tells.
bool mayBeFraction(const Expr& expr) {
  if (expr.type == Type::Key || expr.isTruth || expr.op == Op::Size) return false;
  if (expr.op == Op::Literal) return !expr.number.isSmall();
  if (expr.op == Op::Entry) return !expr.entity->isIntegral;
  const bool keepsIntegers = expr.op == Op::Sum || expr.op == Op::Product || expr.op == Op::Negate ||
                             expr.op == Op::Modulo || expr.op == Op::FloorDivide;
  return !keepsIntegers || std::any_of(expr.operands.begin(), expr.operands.end(), mayBeFraction);
}

} // namespace

/// A column that is borrowed for one step.
class Batch::Scratch {
public:
  explicit Scratch(Batch& batch)
      : column(batch.scratchInUse_ < batch.scratch_.size() ? batch.scratch_[batch.scratchInUse_]
                                                           : batch.scratch_.emplace_back()),
        batch_(batch) {
    ++batch.scratchInUse_;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { --batch_.scratchInUse_; }

  Column& column;

private:
  Batch& batch_;
};

Batch::Batch(Evaluator evaluator, std::span<const Clause> clauses, double mostRounds)
    : outer_(evaluator), single_(std::move(evaluator)), clauses_(clauses), fixedSets_(clauses.size()),
      mostRounds_(mostRounds) {
  for (std::size_t depth = 0; depth < clauses.size(); ++depth)
    if (!clauses[depth].names.empty()) lastLoop_ = depth;
  firstInner_ = clauses[lastLoop_].slot;
  slots_.resize(firstInner_ + clauses[lastLoop_].value.arity);
}

std::size_t Batch::outerSize() { return outer_.set(clauses_[0].value)->size(); }

void Batch::run(std::size_t begin, std::size_t end, llvm::function_ref<void()> take) {
  take_ = take;
  loop(0, begin, end, 1);
  flush();
}

void Batch::loop(std::size_t depth, std::size_t begin, std::size_t end, double rounds) {
  const Clause& clause = clauses_[depth];
  if (clause.names.empty()) {
    if (outer_.truth(clause.value)) loop(depth + 1, 0, SIZE_MAX, 1);
    return;
  }
  SetPtr owner;
  const Set& members = fixedSets_[depth] ? *fixedSets_[depth] : outer_.borrowSet(clause.value, owner);
  if (owner && !usesSlots(clause.value, 0, clause.slot)) fixedSets_[depth] = owner;
  rounds *= static_cast<double>(members.size());
  demand(rounds <= (depth + 1 == clauses_.size() ? mostRounds_ : limits::loopSteps));
  end = std::min(end, members.size());
  if (depth == lastLoop_) return append(members, begin, end);
  for (std::size_t member = begin; member < end; ++member) {
    for (std::size_t part = 0; part < members.arity(); ++part)
      outer_.slots[clause.slot + part] = members.at(member, part);
    loop(depth + 1, 0, SIZE_MAX, rounds);
  }
}

void Batch::append(const Set& members, std::size_t begin, std::size_t end) {
  while (begin < end) {
    const std::size_t count = std::min(end - begin, capacity - size_);
    for (std::size_t slot = 0; slot < firstInner_; ++slot) slots_[slot][outerCount_] = outer_.slots[slot];
    outerEnds_[outerCount_] = static_cast<std::uint16_t>(size_ + count);
    std::fill_n(&outerOf_[size_], count, static_cast<std::uint16_t>(outerCount_++));
    for (std::size_t part = 0; part < members.arity(); ++part)
      members.copyColumn(begin, part, {&slots_[firstInner_ + part][size_], count});
    begin += count;
    if ((size_ += count) == capacity) flush();
  }
}

void Batch::flush() {
  for (const Clause& clause : clauses_.subspan(lastLoop_ + 1)) filter(clause.value);
  if (size_ > 0) take_();
  size_ = outerCount_ = 0;
}

void Batch::filter(const Expr& condition) {
  // One at a time, so that each guards the next.
  if (condition.op == Op::And && condition.clauses.empty()) {
    for (const Expr& operand : condition.operands) filter(operand);
    return;
  }
  const Scratch space(*this);
  const Column* values = &space.column;
  if (!mayBeFraction(condition))
    values = &integers(condition, space.column);
  else
    for (std::size_t round = 0; round < size_; ++round)
      space.column[round] = int{atRound(round).truth(condition)};
  if (const std::size_t dropped = countZeros({values->data(), size_}); dropped > 0)
    keepRounds(*values, dropped);
}

/// The outer iterations that lose all their rounds go too, so that nothing is evaluated for indices that a
/// filter has ruled out.
void Batch::keepRounds(const Column& truths, std::size_t dropped) {
  std::array<std::uint16_t, capacity> order;
  std::size_t kept = 0, outerKept = 0;
  for (std::size_t outer = 0, round = 0; outer < outerCount_; ++outer) {
    const std::size_t before = kept;
    for (const std::size_t end = outerEnds_[outer]; round < end; ++round) {
      order[kept] = static_cast<std::uint16_t>(round);
      kept += truths[round] != 0 ? 1 : 0;
    }
    if (kept == before) continue;
    for (Column& column : std::span(slots_).first(firstInner_)) column[outerKept] = column[outer];
    std::fill(&outerOf_[before], outerOf_.data() + kept, static_cast<std::uint16_t>(outerKept));
    outerEnds_[outerKept++] = static_cast<std::uint16_t>(kept);
  }
  for (Column& column : std::span(slots_).subspan(firstInner_))
    for (std::size_t round = 0; round < kept; ++round) column[round] = column[order[round]];
  size_ -= dropped;
  outerCount_ = outerKept;
}

bool Batch::isInvariant(std::span<const Expr> exprs) const {
  return !overOuter_ && std::ranges::none_of(exprs, [&](const Expr& expr) {
    return usesSlots(expr, static_cast<Key>(firstInner_), static_cast<Key>(slots_.size()));
  });
}

void Batch::spread(const Column& byOuter, Column& result) const {
  if (size_ < 16 * outerCount_) {
    for (std::size_t round = 0; round < size_; ++round) result[round] = byOuter[outerOf_[round]];
    return;
  }
  for (std::size_t outer = 0, begin = 0; outer < outerCount_; begin = outerEnds_[outer++])
    fillColumn({&result[begin], outerEnds_[outer] - begin}, byOuter[outer]);
}

Evaluator& Batch::atRound(std::size_t round) {
  for (std::uint32_t number = 0; number < (overOuter_ ? firstInner_ : slots_.size()); ++number)
    single_.slots[number] = overOuter_ ? slots_[number][round] : slot(number, round);
  return single_;
}

const Batch::Column& Batch::integers(const Expr& expr, Column& space) {
  const Column& values = keys(expr, space);
  if (expr.type == Type::Key) demand(std::none_of(values.begin(), values.begin() + size_, isString));
  return values;
}

const Batch::Column& Batch::keys(const Expr& expr, Column& space) {
  const std::vector<Expr>& operands = expr.operands;
  const std::span<Key> result(space.data(), size_);
  const bool whole =
      expr.clauses.empty() && std::none_of(operands.begin(), operands.end(), [](const Expr& operand) {
        return operand.type != Type::Set && mayBeFraction(operand);
      });
  if (expr.op == Op::Literal) {
    fillColumn(result, single_.key(expr));
  } else if (isInvariant({&expr, 1})) {
    const Scratch byOuter(*this);
    const Column* values = nullptr;
    forOuterIterations([&] { values = &keys(expr, byOuter.column); });
    spread(*values, space);
  } else if (expr.op == Op::Slot) {
    return slots_[expr.key];
  } else if (expr.op == Op::IndexPart) {
    indexPart(expr, space);
  } else if (expr.op == Op::Entry && expr.type == Type::Number) {
    positions(expr, 0, space);
    for (Key& value : result) {
      const Number& entry = expr.entity->numbers[value];
      demand(entry.isSmall());
      value = entry.small();
    }
  } else if (whole &&
             (expr.op == Op::Sum || expr.op == Op::Product || expr.op == Op::Negate || expr.op == Op::Not ||
              expr.op == Op::Modulo || expr.op == Op::FloorDivide) &&
             !operands.empty()) {
    arithmetic(expr, space);
  } else if (whole && expr.op == Op::Compare && operands.size() == 2 &&
             std::ranges::none_of(operands, [](const Expr& side) {
               return side.entity != nullptr &&
                      (side.entity->spellsNumbers || side.entity->clock != Clock::None);
             })) {
    compare(expr, space);
  } else if (const Set* members = whole && expr.op == Op::Member ? fixedSetOf(operands.back()) : nullptr) {
    find(*members, operands.data(), space);
    markAtLeast(result, 0);
  } else if (whole && expr.op == Op::Adjacent) {
    adjacent(expr, space);
  } else {
    for (std::size_t round = 0; round < size_; ++round) space[round] = atRound(round).key(expr);
  }
  return space;
}

void Batch::arithmetic(const Expr& expr, Column& result) {
  const std::size_t size = size_;
  const Scratch space(*this);
  std::copy_n(integers(expr.operands[0], space.column).begin(), size, result.begin());
  // Results stay well within a small `Number`, and so away from the keys of strings.
  constexpr Key limit = Key{1} << 61;
  bool fits = true;
  const auto combine = [&](const Column& values, auto operation) {
    for (std::size_t round = 0; round < size; ++round) {
      fits &= operation(result[round], values[round]);
      fits &= result[round] < limit && result[round] > -limit;
    }
  };
  if (expr.op == Op::Negate)
    combine(result, [](Key& a, Key b) { return !__builtin_sub_overflow(Key{0}, b, &a); });
  if (expr.op == Op::Not) markEqual({result.data(), size}, 0);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    const Column& values = integers(operand, space.column);
    if (expr.op == Op::Sum)
      combine(values, [](Key& a, Key b) { return !__builtin_add_overflow(a, b, &a); });
    else if (expr.op == Op::Product)
      combine(values, [](Key& a, Key b) { return !__builtin_mul_overflow(a, b, &a); });
    else
      combine(values, [&](Key& a, Key b) {
        if (b == 0) return false;
        // Most remainders, such as (t + 1) % n, need no division.
        if (expr.op == Op::FloorDivide)
          a = floorDivide(a, b).small();
        else if (a < 0 || a >= b)
          a = modulo(a, b).small();
        return true;
      });
  }
  demand(fits);
}

void Batch::compare(const Expr& expr, Column& result) {
  const ast::Operator relation = expr.relations[0];
  const Scratch leftSpace(*this), rightSpace(*this);
  const auto column = [&](const Expr& operand, Column& space) -> const Column& {
    return relation == ast::Operator::Equal || relation == ast::Operator::Unequal ? keys(operand, space)
                                                                                  : integers(operand, space);
  };
  const Column &left = column(expr.operands[0], leftSpace.column),
               &right = column(expr.operands[1], rightSpace.column);
  compareEach(left.data(), right.data(),
              {holds(relation, 0 <=> 1), holds(relation, 0 <=> 0), holds(relation, 1 <=> 0)},
              {result.data(), size_});
}

void Batch::adjacent(const Expr& query, Column& result) {
  const Graph& graph = *query.graph;
  const std::size_t size = size_, nodes = graph.nodes->size();
  fillColumn({result.data(), size}, 0);
  addPositions(*graph.nodes, query.operands.data(), static_cast<Key>(nodes), result);
  addPositions(*graph.nodes, &query.operands[1], 1, result);
  const std::vector<std::uint8_t>& matrix = graph.matrix();
  if (matrix.empty()) find(*graph.edges, query.operands.data(), result);
  for (Key& value : std::span(result).first(size)) value = matrix.empty() ? int{value >= 0} : matrix[value];
}

void Batch::indexPart(const Expr& expr, Column& result) {
  const IndexSpace& space = expr.entity->space;
  positions(expr, 0, result);
  const Set& first = *space.axes[0].set;
  for (Key& value : std::span(result).first(size_))
    value = space.axes.size() == 1 ? first.at(value, expr.key) : space.partAt(value, expr.key);
}

void Batch::find(const Set& members, const Expr* indices, Column& result) {
  std::deque<Scratch> spaces;
  llvm::SmallVector<const Key*, 4> columns;
  for (std::size_t part = 0; part < members.arity(); ++part)
    columns.push_back(keys(indices[part], spaces.emplace_back(*this).column).data());
  members.findAll(columns, {result.data(), size_});
}

void Batch::addPositions(const Set& axis, const Expr* indices, Key stride, Column& result) {
  const Scratch space(*this);
  if (!axis.isRange()) find(axis, indices, space.column);
  const Column& values = axis.isRange() ? keys(*indices, space.column) : space.column;
  demand(addOffsets(values.data(), axis.isRange() ? axis.at(0) : 0, axis.size(),
                    static_cast<std::uint32_t>(stride), {result.data(), size_}));
}

void Batch::positions(const Expr& expr, Key start, Column& result) {
  const auto addAxes = [&](bool invariant, Column& sums) {
    const Expr* indices = expr.operands.data() + expr.operands.size();
    Key stride = 1;
    for (const IndexSpace::Axis& axis : llvm::reverse(expr.entity->space.axes)) {
      indices -= axis.set->arity();
      if (isInvariant({indices, axis.set->arity()}) == invariant) {
        const auto add = [&] { addPositions(*axis.set, indices, stride, sums); };
        invariant ? forOuterIterations(add) : add();
      }
      stride *= static_cast<Key>(axis.set->size());
    }
  };
  const Scratch byOuter(*this);
  std::fill_n((overOuter_ ? result : byOuter.column).begin(), outerCount_, start);
  addAxes(true, byOuter.column);
  if (!overOuter_) spread(byOuter.column, result);
  addAxes(false, result);
}

void Batch::variables(const Expr& expr, Column& result) {
  positions(expr, expr.entity->firstVariable, result);
}

void Batch::product(const Number& factor, std::span<const Expr* const> constants, Numbers& result) {
  std::fill_n(result.begin(), outerCount_, factor);
  for (const Expr* constant : constants)
    if (isInvariant({constant, 1})) forOuterIterations([&] { multiplyBy(*constant, result); });
  // From the end, since no outer iteration comes later than its rounds.
  for (std::size_t round = size_; round-- > 0;) result[round] = result[outerOf_[round]];
  for (const Expr* constant : constants)
    if (!isInvariant({constant, 1})) multiplyBy(*constant, result);
}

void Batch::multiplyBy(const Expr& expr, Numbers& result) {
  const std::span<Number> numbers(result.data(), size_);
  const Scratch space(*this);
  if (expr.op == Op::Literal) {
    const Number value = single_.number(expr);
    for (Number& number : numbers) number *= value;
  } else if (expr.op == Op::Entry && expr.type == Type::Number) {
    positions(expr, 0, space.column);
    for (std::size_t round = 0; round < numbers.size(); ++round) {
      const Number& entry = expr.entity->numbers[space.column[round]];
      demand(entry.isFinite());
      numbers[round] *= entry;
    }
  } else if (expr.op == Op::Weight && std::ranges::none_of(expr.operands, mayBeFraction)) {
    find(*expr.graph->edges, expr.operands.data(), space.column);
    for (std::size_t round = 0; round < numbers.size(); ++round) {
      demand(space.column[round] >= 0);
      numbers[round] *= expr.graph->weight(space.column[round]);
    }
  } else if (!mayBeFraction(expr)) {
    const Column& values = integers(expr, space.column);
    for (std::size_t round = 0; round < numbers.size(); ++round) numbers[round] *= values[round];
  } else if (!multiplyByRounded(expr, result)) {
    for (std::size_t round = 0; round < numbers.size(); ++round)
      numbers[round] *= atRound(round).number(expr);
  }
}

double estimateRounds(const Evaluator& evaluator, std::span<const Clause> clauses) {
  constexpr double usualSize = 30;
  Evaluator first = evaluator;
  // Whether the indices so far are those of a round that is sure to come.
  bool isFirstRound = true;
  double rounds = 1;
  for (const Clause& clause : clauses) {
    const auto isLiteral = [](const Expr& end) { return end.op == Op::Literal; };
    const bool isRange = clause.value.op == Op::Range;
    const bool known =
        !clause.names.empty() && (fixedSetOf(clause.value) != nullptr || &clause == clauses.data() ||
                                  (isRange && std::ranges::all_of(clause.value.operands, isLiteral)));
    const SetPtr members = known || (isRange && isFirstRound) ? first.set(clause.value) : nullptr;
    const double size = members ? static_cast<double>(members->size()) : 0;
    if (!clause.names.empty()) rounds *= known ? size : std::max(size / 2, usualSize);
    isFirstRound = isFirstRound && size > 0;
    for (std::size_t part = 0; isFirstRound && part < members->arity(); ++part)
      first.slots[clause.slot + part] = members->at(0, part);
  }
  return rounds;
}

} // namespace quboc
