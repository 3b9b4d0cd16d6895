#pragma once

#include "frontend/data/data_store.h"
#include "frontend/eval/expander.h"
#include "frontend/sema/resolver.h"
#include "quboc/check.h"

namespace quboc {

/// What the statements of one model share.
struct Elaboration {
  const SourceFile& file;
  DataStore& data;
  Symbols& symbols;
  Source& problem;
  const Options& options;
  FastPaths fastPaths;
  Warnings& warnings;
  /// For a check of the model alone.
  bool toleratesMissingData = false;
  ErrorList errors{file};
  Entities entities = {};
  Constructs constructs{DefinitionBuilder(problem)};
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

/// What each set, param and graph that has a value holds, and where that came from.
std::vector<CheckedData> describeData(const Elaboration& shared, std::span<const ast::Statement> statements);

/// The members of a set that no data names, from the params that it indexes among the statements. Null if
/// nothing tells them. It notes in the entity where they came from.
SetPtr inferSet(Elaboration& shared, std::span<const ast::Statement> statements, Entity& entity);

/// The set of that name, or the nodes of a graph, if it has been evaluated.
SetPtr knownSet(const Entities& entities, std::string_view text);

/// A member that the key would be but for its leading zeros, its letter case, its accents or one letter.
std::optional<Key> nearMember(Key key, const Set& set, const Symbols& symbols);

/// Warns of the values of params, and the parts of tuples, that miss the set which the model holds them
/// against, as if by a slip.
void warnOfUnmatchedKeys(Elaboration& shared);

/// Gives the variables that were declared without bounds those that the constraints and the objectives imply,
/// or reports that there are none. The objectives are to be minimized, in their order.
void inferBounds(Elaboration& shared, std::span<const Polynomial> objectives);

} // namespace quboc
