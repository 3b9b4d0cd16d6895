#pragma once

#include "ir/support/source_file.h"

#include <optional>

/// A model as it was written. Every `string_view` points into its file, and so tells the place too.
namespace quboc::ast {

enum class Operator : std::uint8_t {
  Implies,
  Or,
  Xor,
  And,
  Not,
  Equal,
  Unequal,
  Less,
  AtMost,
  Greater,
  AtLeast,
  In,
  NotIn,
  Union,
  Without,
  Intersect,
  Range,
  Plus,
  Minus,
  Times,
  Divide,
  FloorDivide,
  Modulo,
  Negate,
  Power,
};

enum class Kind : std::uint8_t {
  Number,
  String,
  Name,
  Index, ///< name[operands]
  Call,  ///< name(operands)
  Tuple,
  Braces,
  List,
  Prefix,      ///< one operator and one operand
  Chain,       ///< operands with operators of one level between them
  Conditional, ///< value, condition, alternative
};

struct Sign {
  Operator op;
  std::string_view text;
};

struct Clause;

struct Expr {
  Kind kind = Kind::Name;
  /// All of the expression.
  std::string_view text;
  /// As in `name.member`.
  std::string_view name, member;
  std::vector<Expr> operands;
  std::vector<Sign> signs;
  /// Of a generator, whose one operand is its element.
  std::vector<Clause> clauses;
};

/// `for targets in value`, or `if value` when there are no targets.
struct Clause {
  std::vector<std::string_view> targets;
  Expr value;
};

struct Setting {
  std::string_view name;
  Expr value;
};

enum class Keyword : std::uint8_t {
  Set,
  Param,
  Graph,
  Let,
  Binary,
  Spin,
  Integer,
  Choice,
  Real,
  Minimize,
  Maximize,
  Constraint,
  Soft,
  Output
};

inline bool declaresVariables(Keyword keyword) {
  return keyword >= Keyword::Binary && keyword <= Keyword::Real;
}
/// Whether its variables take `in` and their values.
inline bool takesDomain(Keyword keyword) { return keyword >= Keyword::Integer && keyword <= Keyword::Real; }

/// A declaration of several names is one statement for each.
struct Statement {
  Keyword keyword = Keyword::Set;
  /// The keyword.
  std::string_view start;
  std::string_view name;
  /// An index such as `Items` has no targets.
  std::vector<Clause> indices;
  std::optional<Expr> domain, value;
  std::vector<Setting> settings;
  std::vector<Clause> clauses;
};

} // namespace quboc::ast
