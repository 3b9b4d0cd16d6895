#pragma once

#include "frontend/sema/memo.h"
#include "frontend/syntax/model_error.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

/// The position of the string in the set that is this time or date, or `absent`.
std::size_t findClock(Clock clock, const Number& value, const Set& members, const Symbols& symbols);

/// Evaluates what does not depend on variables, and runs loops. Threads each use a copy.
class Evaluator {
public:
  Evaluator(const Symbols& symbols, std::uint32_t slotCount) : slots(slotCount), symbols_(symbols) {}

  /// The values of the loop indices.
  std::vector<Key> slots;

  Key key(const Expr& expr) { return expr.op == Op::Slot ? slots[expr.key] : computeKey(expr); }
  Number number(const Expr& expr) {
    if (expr.op == Op::Slot && !isString(slots[expr.key])) return slots[expr.key];
    if (expr.op == Op::Literal && expr.type == Type::Number) return expr.number;
    return expr.clauses.empty() ? computeNumber(expr) : remembered(expr).number;
  }
  bool truth(const Expr& expr) { return expr.op == Op::Compare ? compare(expr) : !number(expr).isZero(); }
  SetPtr set(const Expr& expr);
  /// As `set`, but `owner` is used only for a set that has to be built.
  const Set& borrowSet(const Expr& expr, SetPtr& owner);

  /// Where the indices of an entry or a variable point, in its entity's values.
  std::size_t position(const Expr& expr) {
    std::size_t position = 0;
    const Expr* index = expr.operands.data();
    for (const IndexSpace::Axis& axis : expr.entity->space.axes) {
      const Set& members = *axis.set;
      const Key first = key(*index);
      std::size_t found = members.arity() == 1 ? members.find(&first) : find(members, index);
      if (found == Set::absent) [[unlikely]]
        found = positionOfClock(axis, index, expr.entity->name);
      position = position * members.size() + found;
      index += members.arity();
    }
    return position;
  }

  /// Runs `body` for each round of the clauses, until it returns false. Returns whether it never did.
  /// `mostRounds` bounds the rounds that no filter can prevent, so that a hopeless loop is refused as it
  /// starts.
  bool forEach(std::span<const Clause> clauses, double mostRounds, llvm::function_ref<bool()> body);
  bool forEach(std::span<const Clause> clauses, llvm::function_ref<bool()> body);

  /// Calls `visit` on each operand of a fold, until it returns false.
  template <typename Visit> bool forEachOperand(const Expr& fold, Visit visit) {
    if (!fold.clauses.empty()) return forEach(fold.clauses, [&] { return visit(fold.operands[0]); });
    return std::all_of(fold.operands.begin(), fold.operands.end(), visit);
  }

  /// Adds `i = 3` for each name of the clause to the front of the error's indices.
  void noteIndices(const Clause& clause, ModelError& error) const;
  [[nodiscard]] const Symbols& symbols() const { return symbols_; }

private:
  /// For a fold with loops, or a set that has to be built.
  Memo::Value remembered(const Expr& expr);
  Key computeKey(const Expr& expr);
  Number computeNumber(const Expr& expr);
  Number arithmetic(const Expr& expr);
  Number extremum(const Expr& expr);
  Number graphQuery(const Expr& expr);
  bool compare(const Expr& expr);
  std::strong_ordering order(const Expr& left, const Expr& right, ast::Operator relation);
  SetPtr collect(const Expr& expr);
  SetPtr combine(const Expr& expr);
  Number positionOfMember(const Expr& expr);
  std::size_t find(const Set& members, const Expr* indices);
  std::size_t nodePosition(const Expr& query, const Expr& node);
  /// For an index that is not on its axis, which is an error unless it is a time or a date there as text.
  std::size_t positionOfClock(const IndexSpace::Axis& axis, const Expr* index, std::string_view name);
  [[noreturn]] void absent(const IndexSpace::Axis& axis, const Expr* indices, std::string_view name);
  [[noreturn]] void missing(const Expr& entry);

  const Symbols& symbols_;
  Memo memo_;
  /// The product of the sizes of the loops that are running, since the last filter.
  double rounds_ = 1;
};

/// For arithmetic on a string, which is that entry of `param` if there is one. It points at the data if it
/// can.
ModelError notANumber(std::string_view where, Key string, const Entity* param, std::size_t position,
                      const Symbols& symbols);

} // namespace quboc
