#pragma once

#include "frontend/data/graph.h"
#include "frontend/data/values.h"
#include "ir/support/json.h"

namespace quboc {

/// Whether the text is as many lines as each has numbers, and so may be an adjacency matrix.
bool isSquareOfNumbers(const SourceFile& file);

/// The lines `n NODE WEIGHT` of a DIMACS graph, by node, if it has any.
std::optional<Json> readNodeWeights(const SourceFile& file);

/// Reads DIMACS, Gset, Matrix Market, an adjacency list or a list of edges.
Graph readGraphText(const SourceFile& file, Symbols& symbols, int threads, Warnings& warnings);

/// From `nodes` and `edges`, a list of edges, an adjacency matrix, or the neighbours of each node.
Graph toGraph(Datum datum, Symbols& symbols, int threads, Warnings& warnings);

/// Whether a list of lists is an adjacency matrix, and not edges. Up to 3 by 3 it could be either, and fails
/// or warns if its numbers do not tell.
bool isAdjacencyMatrix(Datum rows, Warnings& warnings);

/// What a set or a param over it takes from a graph: the pairs, or their weights. Nothing for other data.
std::optional<Json> arcsOf(Datum datum, bool withWeights);

} // namespace quboc
