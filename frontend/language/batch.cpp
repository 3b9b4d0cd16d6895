#include "frontend/language/batch.h"

#include "frontend/language/functions.h"
#include "support/limits.h"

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
    : outer_(evaluator), single_(std::move(evaluator)), clauses_(clauses), mostRounds_(mostRounds) {
  for (std::size_t depth = 0; depth < clauses.size(); ++depth)
    if (!clauses[depth].names.empty()) lastLoop_ = depth;
  slots_.resize(clauses[lastLoop_].slot + clauses[lastLoop_].value.arity);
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
  const Set& members = outer_.borrowSet(clause.value, owner);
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
  const std::uint32_t first = clauses_[lastLoop_].slot;
  while (begin < end) {
    const std::size_t count = std::min(end - begin, capacity - size_);
    for (std::uint32_t slot = 0; slot < first; ++slot)
      std::fill_n(&slots_[slot][size_], count, outer_.slots[slot]);
    for (std::size_t part = 0; part < members.arity(); ++part)
      members.copyColumn(begin, part, {&slots_[first + part][size_], count});
    begin += count;
    if ((size_ += count) == capacity) flush();
  }
}

void Batch::flush() {
  for (const Clause& clause : clauses_.subspan(lastLoop_ + 1)) filter(clause.value);
  if (size_ > 0) take_();
  size_ = 0;
}

void Batch::filter(const Expr& condition) {
  // One at a time, so that each guards the next.
  if (condition.op == Op::And && condition.clauses.empty()) {
    for (const Expr& operand : condition.operands) filter(operand);
    return;
  }
  const Scratch space(*this), order(*this);
  const Column* values = &space.column;
  if (!mayBeFraction(condition))
    values = &integers(condition, space.column);
  else
    for (std::size_t round = 0; round < size_; ++round)
      space.column[round] = int{atRound(round).truth(condition)};
  std::size_t kept = 0;
  for (std::size_t round = 0; round < size_; ++round) {
    order.column[kept] = static_cast<Key>(round);
    kept += (*values)[round] != 0 ? 1 : 0;
  }
  if (kept < size_)
    for (Column& column : slots_)
      for (std::size_t round = 0; round < kept; ++round) column[round] = column[order.column[round]];
  size_ = kept;
}

Evaluator& Batch::atRound(std::size_t round) {
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) single_.slots[slot] = slots_[slot][round];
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
  if (expr.op == Op::Slot) return slots_[expr.key];
  if (expr.op == Op::Literal) {
    std::fill(result.begin(), result.end(), single_.key(expr));
  } else if (expr.op == Op::Entry && expr.type == Type::Number) {
    positions(expr, space);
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
  } else if (whole && expr.op == Op::Compare && operands.size() == 2) {
    compare(expr, space);
  } else if (const Set* members = whole && expr.op == Op::Member ? fixedSetOf(operands.back()) : nullptr) {
    find(*members, operands.data(), space);
    for (Key& value : result) value = value >= 0 ? 1 : 0;
  } else if (whole && expr.op == Op::Adjacent) {
    for (const Expr& node : operands) {
      find(*expr.graph->nodes, &node, space);
      demand(std::all_of(result.begin(), result.end(), [](Key position) { return position >= 0; }));
    }
    find(*expr.graph->edges, operands.data(), space);
    for (Key& value : result) value = value >= 0 ? 1 : 0;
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
  if (expr.op == Op::Not) combine(result, [](Key& a, Key b) { return (a = b == 0 ? 1 : 0) >= 0; });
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
  const std::array<Key, 3> outcomes{holds(relation, 0 <=> 1), holds(relation, 0 <=> 0),
                                    holds(relation, 1 <=> 0)};
  for (std::size_t round = 0; round < size_; ++round)
    result[round] = outcomes[int{left[round] >= right[round]} + int{left[round] > right[round]}];
}

void Batch::find(const Set& members, const Expr* indices, Column& result) {
  std::deque<Scratch> spaces;
  llvm::SmallVector<const Key*, 4> columns;
  for (std::size_t part = 0; part < members.arity(); ++part)
    columns.push_back(keys(indices[part], spaces.emplace_back(*this).column).data());
  members.findAll(columns, {result.data(), size_});
}

void Batch::positions(const Expr& expr, Column& result) {
  const std::size_t size = size_;
  const Scratch found(*this);
  std::fill_n(result.begin(), size, 0);
  const Expr* index = expr.operands.data();
  Key signs = 0;
  for (const IndexSpace::Axis& axis : expr.entity->space.axes) {
    find(*axis.set, index, found.column);
    const auto stride = static_cast<Key>(axis.set->size());
    for (std::size_t round = 0; round < size; ++round) {
      signs |= found.column[round];
      result[round] = result[round] * stride + found.column[round];
    }
    demand(signs >= 0);
    index += axis.set->arity();
  }
}

void Batch::multiplyBy(const Expr& expr, std::span<Number> numbers) {
  const Scratch space(*this);
  if (expr.op == Op::Literal) {
    const Number value = single_.number(expr);
    for (Number& number : numbers) number *= value;
  } else if (expr.op == Op::Entry && expr.type == Type::Number) {
    positions(expr, space.column);
    for (std::size_t round = 0; round < numbers.size(); ++round) {
      const Number& entry = expr.entity->numbers[space.column[round]];
      demand(entry.isFinite());
      numbers[round] *= entry;
    }
  } else if (!mayBeFraction(expr)) {
    const Column& values = integers(expr, space.column);
    for (std::size_t round = 0; round < numbers.size(); ++round) numbers[round] *= values[round];
  } else {
    for (std::size_t round = 0; round < numbers.size(); ++round)
      numbers[round] *= atRound(round).number(expr);
  }
}

} // namespace quboc
