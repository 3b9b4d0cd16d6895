#pragma once

#include "frontend/sema/checked.h"
#include "frontend/syntax/model_error.h"

#include <map>

namespace quboc {

using Entities = std::map<std::string_view, Entity>;

/// Turns the expressions of one statement into checked ones. After an error it goes on, with an invalid type.
class Resolver {
public:
  Resolver(const Entities& entities, std::span<const ast::Statement> later, Symbols& symbols,
           ErrorList& errors, Warnings& warnings)
      : entities_(entities), later_(later), symbols_(symbols), errors_(errors), warnings_(warnings) {}

  /// A number, a key or a polynomial.
  Expr scalar(const ast::Expr& source);
  /// As `scalar`, but it may be a member that variables choose.
  Expr member(const ast::Expr& source);
  /// `what` names it in the error when it depends on a variable.
  Expr constant(const ast::Expr& source, std::string_view what);
  Expr set(const ast::Expr& source);
  /// Null after an error.
  std::shared_ptr<Graph> graph(const ast::Expr& source);
  /// Brings the clause's names into scope, for the rest of the statement or of the generator.
  Clause clause(const ast::Clause& source, bool isIndex = false);

  /// Fails when it is not declared.
  const Entity& findEntity(std::string_view name) const;

  [[nodiscard]] std::uint32_t slotCount() const { return slotCount_; }
  /// Whether anything was invalid, so that nothing can be evaluated.
  [[nodiscard]] bool failed() const { return failed_; }

private:
  struct Local {
    std::string_view name;
    std::uint32_t slot, arity;
  };

  Expr any(const ast::Expr& source);
  Expr resolve(const ast::Expr& source);
  /// Appends the parts of a tuple, or the one scalar.
  void spread(const ast::Expr& source, std::vector<Expr>& parts);
  Expr invalid(const ModelError& error);
  Expr invalid();
  Expr withIndices(Expr expr, std::span<const ast::Expr> indices, std::size_t arity, std::string_view name);
  [[nodiscard]] const Local* findLocal(std::string_view name) const;
  std::shared_ptr<Graph> namedGraph(std::string_view name);

  Expr literal(const ast::Expr& source);
  Expr reference(const ast::Expr& source);
  /// An entry or a variable, whose indices are resolved.
  Expr entry(Expr expr);
  Expr graphMember(const ast::Expr& source);
  Expr chain(const ast::Expr& source);
  Expr product(const ast::Expr& source);
  Expr comparison(const ast::Expr& source);
  Expr collection(const ast::Expr& source);
  Expr conditional(const ast::Expr& source);
  Expr setOperation(const ast::Expr& source);
  Expr call(const ast::Expr& source);
  /// The loops and the entry of a fold over a whole array, if the expression names one.
  bool wholeArray(const ast::Expr& source, std::vector<Clause>& clauses, std::vector<Expr>& operands);
  std::shared_ptr<Graph> graphOfSets(const ast::Expr& source);
  Expr fold(Op op, const ast::Expr& source);
  Expr graphQuery(const ast::Expr& source);

  const Entities& entities_;
  std::span<const ast::Statement> later_;
  Symbols& symbols_;
  ErrorList& errors_;
  Warnings& warnings_;
  std::vector<Local> locals_;
  std::uint32_t slotCount_ = 0;
  bool failed_ = false;
};

/// An operation whose type follows from its operands: invalid or polynomial if any is, and otherwise a
/// number.
Expr operation(Op op, std::string_view text, std::vector<Expr> operands);
Expr operation(Op op, std::string_view text, Expr operand);

/// The value of a string as the model writes it.
std::string unquoted(std::string_view text);

// resolver_clocks.cpp

/// Reads the strings among the sides of a comparison as times or dates, where another side is one.
void compareAsClocks(std::span<Expr> operands, const Symbols& symbols);
/// The same for the members of a set that a value is looked for in.
void testAsClocks(const Expr& value, Expr& set, const Symbols& symbols);

// resolver_members.cpp

/// Fails where the expression is a member rather than a number. A look-up of codes such as "01067" becomes
/// one of their numbers.
void requireNumeric(Expr& expr, const Symbols& symbols);
/// Reads the sides of a comparison in each other's light: as times, as numbers or as members.
void prepareComparison(std::span<Expr> operands, bool needsOrder, const Symbols& symbols);
/// Appends the parts of a choice over tuples, or else the expression.
void appendParts(Expr expr, std::vector<Expr>& parts);
/// Where some of the operands are members, replaces all by their positions in one set.
void compareAsPositions(std::vector<Expr>& operands, bool needsOrder, const Symbols& symbols);

/// The body of the entry's `let`, at the entry's indices.
Expr bodyAt(const Expr& entry);

} // namespace quboc
