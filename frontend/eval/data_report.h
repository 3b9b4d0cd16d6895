#pragma once

#include "frontend/eval/declarations.h"
#include "quboc/check.h"

namespace quboc {

/// What each set, param and graph that has a value holds, and where that came from.
std::vector<CheckedData> describeData(const Elaboration& shared, std::span<const ast::Statement> statements);

} // namespace quboc
