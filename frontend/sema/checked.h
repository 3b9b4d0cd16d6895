#pragma once

#include "frontend/data/clock.h"
#include "frontend/data/declared.h"
#include "frontend/data/graph.h"
#include "frontend/sema/estimate.h"
#include "frontend/syntax/ast.h"
#include "ir/algebra/polynomial.h"

/// The checked AST: every name is resolved to an entity or a slot, every tuple is spread out, and every type
/// is known.
namespace quboc {

/// `Invalid` follows from an error that is already reported. A `Key` may hold a string, and a `Number` may
/// not.
enum class Type : std::uint8_t { Invalid, Key, Number, Polynomial, Set };

struct Expr;

/// A declared name and its values, which are in the order of its index space.
struct Entity {
  ast::Keyword keyword = ast::Keyword::Param;
  std::string_view name;
  Type type = Type::Invalid;
  IndexSpace space;
  /// Whether every value is 0 or 1.
  bool isTruth = false;
  /// Whether every number is a small integer.
  bool isIntegral = false;
  /// An entry that the data leaves out is infinite, `missingKey` or null. The numbers of a real are its
  /// steps.
  std::vector<Number> numbers;
  std::vector<Key> keys;
  std::vector<SetPtr> sets;
  std::vector<Polynomial> polynomials;
  std::size_t setArity = 0;
  Var firstVariable = 0;
  std::shared_ptr<Graph> graph;
  /// Of a choice that is not over integers, and of a param that holds strings: all that its entries can be.
  SetPtr members;
  /// Of a short `let` with many entries: what each use is replaced by. Its indices are in `indexSlots`.
  std::shared_ptr<const Expr> body;
  std::vector<std::uint32_t> indexSlots;

  /// Of a set that no data names: the param that told its members.
  std::string_view inferredFrom;
  /// Of a set of tuples from a table: its members in the order of the rows, which a list of values follows.
  SetPtr inRowOrder;
  std::optional<ValueType> valueType;
  Clock clock = Clock::None;
  /// Of a param: the file of its data, and where each entry stands that is text or may be a key.
  DataCell data;
  std::vector<std::uint32_t> offsets;
  /// Whether some of its strings are numbers too, as "01067" is.
  bool spellsNumbers = false;
  /// The position of an entry such as "12 kg", which `<` would misjudge.
  std::optional<std::size_t> textWithoutOrder;

  [[nodiscard]] std::optional<DataCell> cellAt(std::size_t position) const {
    if (position >= offsets.size() || offsets[position] == noOffset) return {};
    return DataCell{data.file, offsets[position], data.isInTable};
  }

  /// Of a param. Nothing for a fraction, or an entry that the data leaves out.
  [[nodiscard]] std::optional<Key> keyAt(std::size_t position) const {
    if (type == Type::Key) return keys[position] == missingKey ? std::nullopt : std::optional(keys[position]);
    return numbers[position].isSmall() ? std::optional(numbers[position].small()) : std::nullopt;
  }

  static constexpr Key missingKey = INT64_MAX;
  static constexpr std::uint32_t noOffset = UINT32_MAX;
};

struct Function {
  std::string_view name;
  std::size_t leastArguments, mostArguments;
  Number (*apply)(std::span<const Number>);
  /// For one argument, and in place on a batch: the function on estimates, or how it rounds to whole numbers.
  void (*estimate)(std::span<Estimate>) = nullptr;
  void (*rounding)(std::span<double>) = nullptr;
};

/// The operations from `AllDifferent` to `Xor` fold over their operands, or over one operand for each round
/// of their clauses.
enum class Op : std::uint8_t {
  Literal,
  Slot,
  Entry,
  Variable,
  IndexPart, ///< part number `key` of the index tuple that an entry has
  Element,   ///< an entry or a variable at indices that depend on variables
  Part,      ///< part number `key` of a choice over tuples
  Position,  ///< of a member in `set`, so that members can be compared as numbers
  AllDifferent,
  Sum,
  Product,
  Min,
  Max,
  And,
  Or,
  Xor,
  Negate,
  Not,
  Implies,
  Power,
  FloorDivide,
  Modulo,
  Apply,
  Conditional,
  Compare,
  CompareTuples,
  Member,
  Size,
  Weight,
  Adjacent,
  FixedSet,
  Range,
  Collect,
  Neighbors,
  Combine, ///< sets, with the operators in `relations` between them
};

struct Clause;

struct Expr {
  Op op = Op::Literal;
  Type type = Type::Invalid;
  bool isTruth = false;
  /// Of a set, the length of its tuples; 0 for `{}`, which suits any.
  std::uint32_t arity = 0;
  /// A slot's number, or a literal key.
  Key key = 0;
  Number number;
  std::vector<Expr> operands;
  std::vector<Clause> clauses;
  std::vector<ast::Operator> relations;
  const Entity* entity = nullptr;
  const Function* function = nullptr;
  std::shared_ptr<Graph> graph;
  SetPtr set;
  std::string_view text;
  /// Where the value is no number but the position of a member of this set, which variables choose.
  SetPtr members = {};

  [[nodiscard]] bool isConstant() const { return type != Type::Polynomial; }
};

/// The set that an expression always is, or null.
inline const Set* fixedSetOf(const Expr& expr) {
  if (expr.op == Op::FixedSet) return expr.set.get();
  return expr.op == Op::Entry && expr.operands.empty() ? expr.entity->sets[0].get() : nullptr;
}

/// A loop that puts each member of `value` into the slots from `slot` on, or a filter when it has no names.
struct Clause {
  std::vector<std::string_view> names;
  std::uint32_t slot = 0;
  Expr value;
};

/// The slots of all the loop indices, in their order.
inline std::vector<std::uint32_t> loopSlots(std::span<const Clause> clauses) {
  std::vector<std::uint32_t> slots;
  for (const Clause& clause : clauses)
    for (std::uint32_t part = 0; !clause.names.empty() && part < clause.value.arity; ++part)
      slots.push_back(clause.slot + part);
  return slots;
}

/// Whether the expression reads a slot from `begin` up to `end`.
inline bool usesSlots(const Expr& expr, Key begin, Key end) {
  return (expr.op == Op::Slot && expr.key >= begin && expr.key < end) ||
         std::ranges::any_of(expr.operands,
                             [&](const Expr& operand) { return usesSlots(operand, begin, end); }) ||
         std::ranges::any_of(expr.clauses,
                             [&](const Clause& clause) { return usesSlots(clause.value, begin, end); });
}

} // namespace quboc
