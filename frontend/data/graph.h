#pragma once

#include "frontend/data/set.h"
#include "ir/support/source_file.h"

namespace quboc {

/// An undirected graph without loops. Each edge runs from the earlier node to the later.
class Graph {
public:
  std::shared_ptr<Set> nodes = std::make_shared<Set>(1), edges = std::make_shared<Set>(2, true);

  [[nodiscard]] Number weight(std::size_t edge) const { return weights_.empty() ? 1 : weights_[edge]; }
  /// By the position of the node. Built on first use, which must not be from several threads.
  const std::vector<SetPtr>& neighbors();
  /// Builds `matrix`, unless the graph has many nodes. Not from several threads.
  void prepareMatrix();
  /// 1 for each two positions of nodes that are adjacent, or empty.
  [[nodiscard]] const std::vector<std::uint8_t>& matrix() const { return matrix_; }
  [[nodiscard]] Graph complement() const;

private:
  friend class GraphBuilder;
  std::vector<Number> weights_;
  std::vector<SetPtr> neighbors_;
  std::vector<std::uint8_t> matrix_;
};

/// Collects the edges of a file, which may list them twice, in either direction, or as loops.
class GraphBuilder {
public:
  GraphBuilder(const SourceFile& file, const Symbols& symbols, int threads = 1)
      : file_(file), symbols_(symbols), threads_(threads) {}

  Set& nodes() { return *graph_.nodes; }
  /// Both nodes must be in `nodes` by the time of `finish`.
  void addEdge(Key u, Key v, Number weight, std::size_t offset);
  /// With the weight 1.
  void addEdge(Key u, Key v, std::size_t offset) {
    ends_.push_back(u);
    ends_.push_back(v);
    offsets_.push_back(static_cast<std::uint32_t>(offset));
  }
  /// The first edges, from integers in rows of two ends and perhaps a weight, of which entry k has the offset
  /// `firstOffset` + k. False, with none added, if an end is too large for a key.
  bool takeTable(std::span<const std::int64_t> entries, std::size_t width, std::size_t firstOffset);
  /// For a file that does not list its nodes: those of the edges, sorted if they are all integers.
  void takeNodesFromEdges();
  /// If they are all integers.
  void sortNodes();
  Graph finish(Warnings& warnings);

private:
  /// For one edge after another.
  void setWeight(std::size_t edge, Number weight);
  /// Makes each edge run from its earlier node. False if any is a loop or has an unknown node.
  bool orientEdges();
  /// Refuses the first unknown node, or else drops the loops.
  void checkEdges(Warnings& warnings);
  [[noreturn]] void refuseNode(Key node, std::size_t offset) const;

  const SourceFile& file_;
  const Symbols& symbols_;
  int threads_;
  Graph graph_;
  LargeVector<Key> ends_;
  /// Up to the last one that is not 1.
  LargeVector<Number> weights_;
  LargeVector<std::uint32_t> offsets_;
};

} // namespace quboc
