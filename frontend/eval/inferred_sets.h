#pragma once

#include "frontend/eval/declarations.h"

namespace quboc {

/// The members of a set that no data names, from the params that it indexes among the statements. Null if
/// nothing tells them. It notes in the entity where they came from.
SetPtr inferSet(Elaboration& shared, std::span<const ast::Statement> statements, Entity& entity);

/// The set of that name, or the nodes of a graph, if it has been evaluated.
SetPtr knownSet(const Entities& entities, std::string_view text);

} // namespace quboc
