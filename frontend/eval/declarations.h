#pragma once

#include "frontend/data/data_store.h"
#include "frontend/eval/expander.h"
#include "frontend/sema/resolver.h"

namespace quboc {

/// What the statements of one model share.
struct Elaboration {
  const SourceFile& file;
  DataStore& data;
  Symbols& symbols;
  Problem& problem;
  const Options& options;
  FastPaths fastPaths;
  Warnings& warnings;
  /// For a check of the model alone.
  bool toleratesMissingData = false;
  ErrorList errors{file};
  Entities entities = {};
  Constructs constructs{Definer(problem)};
  /// The integers and reals that were declared without bounds, and where.
  std::vector<std::pair<Var, std::string_view>> unbounded = {};

  [[nodiscard]] Origin origin(const ast::Statement& statement) const;
  [[nodiscard]] Resolver resolver(std::span<const ast::Statement> statements) {
    return {entities, statements, symbols, errors, warnings};
  }
  /// Call it once the statement's expressions are all resolved.
  [[nodiscard]] Expander expander(const Resolver& resolver, const ast::Statement& statement);
};

/// Gives the entity that the first statement declares its values. The later statements help to infer a set.
/// After an error, the entity stays invalid.
void declare(Elaboration& elaboration, std::span<const ast::Statement> statements, Entity& entity);

/// The value of `with NAME = ...`, or null.
const ast::Expr* findSetting(const ast::Statement& statement, std::string_view name);
Encoding encodingSetting(const ast::Statement& statement, std::string_view name);

} // namespace quboc
