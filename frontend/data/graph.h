#pragma once

#include "frontend/data/set.h"
#include "support/parallel.h"
#include "support/source_file.h"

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
  struct Edge {
    Key u, v;
    std::size_t offset;
  };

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
  /// So many at once, with the weight 1.
  template <typename EdgeAt> void addEdges(std::size_t count, bool onAnyThread, EdgeAt edgeAt) {
    Key* const ends = ends_.extend(2 * count);
    std::uint32_t* const offsets = offsets_.extend(count);
    parallelRanges(count, onAnyThread ? threads_ : 1, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        const auto [u, v, offset] = edgeAt(index);
        ends[2 * index] = u;
        ends[2 * index + 1] = v;
        offsets[index] = static_cast<std::uint32_t>(offset);
      }
    });
  }
  /// For one edge after another.
  void setWeight(std::size_t edge, Number weight);
  /// For a file that does not list its nodes: those of the edges, sorted if they are all integers.
  void takeNodesFromEdges();
  Graph finish(Warnings& warnings);

private:
  /// Makes each edge run from its earlier node. Returns whether any is a loop.
  bool orientEdges();
  void dropLoops(Warnings& warnings);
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
