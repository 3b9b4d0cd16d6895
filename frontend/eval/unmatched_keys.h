#pragma once

#include "frontend/eval/declarations.h"

namespace quboc {

/// A member that the key would be but for its leading zeros, its letter case, its accents or one letter.
std::optional<Key> nearMember(Key key, const Set& set, const Symbols& symbols);

/// Warns of the values of params, and the parts of tuples, that miss the set which the model holds them
/// against, as if by a slip.
void warnOfUnmatchedKeys(Elaboration& shared);

} // namespace quboc
