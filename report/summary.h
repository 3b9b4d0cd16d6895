#pragma once

#include "passes/manager/compilation.h"

namespace quboc {

/// The size of the result and whether it is exact, in a few lines.
std::string summarize(const Compilation& compilation);

/// How many of the auxiliaries that are left serve each line. Line 0 stands for a file without lines.
std::map<std::uint32_t, std::size_t> auxiliariesByLine(const Model& model);

} // namespace quboc
