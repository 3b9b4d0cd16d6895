#pragma once

#include "frontend/data/set.h"
#include "support/source_file.h"

namespace quboc {

/// An undirected graph without loops. Each edge runs from the earlier node to the later.
class Graph {
public:
  std::shared_ptr<Set> nodes = std::make_shared<Set>(1), edges = std::make_shared<Set>(2, true);

  [[nodiscard]] Number weight(std::size_t edge) const { return weights_.empty() ? 1 : weights_[edge]; }
  /// By the position of the node. Built on first use, which must not be from several threads.
  const std::vector<SetPtr>& neighbors();
  [[nodiscard]] Graph complement() const;

private:
  friend class GraphBuilder;
  std::vector<Number> weights_;
  std::vector<SetPtr> neighbors_;
};

/// Collects the edges of a file, which may list them twice, in either direction, or as loops.
class GraphBuilder {
public:
  GraphBuilder(const SourceFile& file, const Symbols& symbols) : file_(file), symbols_(symbols) {}

  Set& nodes() { return *graph_.nodes; }
  void reserve(std::size_t edges) {
    ends_.reserve(2 * edges);
    offsets_.reserve(edges);
  }
  /// Both nodes must be in `nodes` by the time of `finish`.
  void addEdge(Key u, Key v, Number weight, std::size_t offset);
  /// For a file that does not list its nodes: those of the edges, sorted if they are all integers.
  void takeNodesFromEdges();
  Graph finish(Warnings& warnings);

private:
  const SourceFile& file_;
  const Symbols& symbols_;
  Graph graph_;
  LargeVector<Key> ends_;
  LargeVector<Number> weights_;
  LargeVector<std::uint32_t> offsets_;
};

} // namespace quboc
