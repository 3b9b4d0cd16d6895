#pragma once

#include "frontend/language/declarations.h"

namespace quboc {

/// The members of a set that no data names, from the params that it indexes among the statements. Null if
/// nothing tells them. `from` gets the name whose data did.
SetPtr inferSet(Elaboration& shared, std::span<const ast::Statement> statements, std::string_view set,
                std::string_view& from);

/// The set of that name, or the nodes of a graph, if it has been evaluated.
SetPtr knownSet(const Entities& entities, std::string_view text);

} // namespace quboc
