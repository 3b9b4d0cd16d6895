#pragma once

#include "frontend/data/graph.h"
#include "ir/support/json.h"

namespace quboc {

/// Whether the text is as many lines as each has numbers, and so may be an adjacency matrix.
bool isSquareOfNumbers(const SourceFile& file);

/// The lines `n NODE WEIGHT` of a DIMACS graph, by node, if it has any.
std::optional<Json> readNodeWeights(const SourceFile& file);

/// Reads DIMACS, Gset, Matrix Market, an adjacency list or a list of edges.
Graph readGraphText(const SourceFile& file, Symbols& symbols, int threads, Warnings& warnings);

} // namespace quboc
