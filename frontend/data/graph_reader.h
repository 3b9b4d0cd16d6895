#pragma once

#include "frontend/data/graph.h"

namespace quboc {

/// Reads DIMACS, Gset or a plain list of edges, told apart by their content.
Graph readGraphText(const SourceFile& file, Symbols& symbols, int threads, Warnings& warnings);

} // namespace quboc
