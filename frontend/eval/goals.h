#pragma once

#include "frontend/eval/declarations.h"
#include <set>

namespace quboc {

/// Gathers a model's objectives, soft rows and outputs, and makes one objective of them at the end.
class Goals {
public:
  explicit Goals(Elaboration& shared) : shared_(shared), problem_(shared.problem) {}

  /// Each takes the statements from its own on.
  void addObjective(std::span<const ast::Statement> statements);
  void addSoftConstraint(std::span<const ast::Statement> statements, const std::string& name);
  void addOutput(std::span<const ast::Statement> statements);
  /// Also settles the bounds that were left out, which the factors between objectives rest on.
  void finish();

private:
  struct Objective {
    Sense sense;
    Energy value;
    std::string_view start;
  };

  void rank();

  Elaboration& shared_;
  Source& problem_;
  std::vector<Objective> objectives_;
  Polynomial costs_;
  std::set<std::string_view> outputs_;
};

/// The loops and the condition of a constraint or a soft row, and one setting that sees their indices.
struct RowStatement {
  RowStatement(Resolver& resolver, const ast::Statement& statement, std::string_view setting);

  std::vector<Clause> clauses;
  Expr condition;
  std::optional<Expr> weight;
};

} // namespace quboc
