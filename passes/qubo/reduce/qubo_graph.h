#pragma once

#include "passes/common/aliases.h"

namespace quboc {

/// A QUBO that variables can leave, by being fixed or merged. It keeps the sums that the rules ask about.
class QuboGraph {
public:
  struct Edge {
    Var a, b;
    /// Zero once the edge is gone.
    std::int64_t value;
  };
  struct Node {
    std::int64_t linear = 0, positive = 0, negative = 0;
    /// No edge of it is larger.
    std::int64_t widest = 0;

    /// The most that turning it on, or off, can lower the energy.
    [[nodiscard]] std::int64_t gainOn() const { return -(linear + negative); }
    [[nodiscard]] std::int64_t gainOff() const { return linear + positive; }
  };

  /// The coefficients must be integers whose sizes sum to less than 2^58.
  QuboGraph(const Polynomial& energy, std::size_t size);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] bool isAlive(Var var) const { return aliases_.isRoot(var); }
  [[nodiscard]] std::size_t termCount() const { return edgeCount_ + size() - aliases_.eliminated(); }
  [[nodiscard]] const Node& node(Var var) const { return nodes_[var]; }
  [[nodiscard]] const Aliases& aliases() const { return aliases_; }

  /// Calls `visit(neighbour, value)` until it returns false.
  template <typename Visit> void forEachEdge(Var var, Visit visit) const {
    for (const std::uint32_t index : incident(var))
      if (const Edge& edge = edges_[index]; edge.value != 0 && !visit(edge.a ^ edge.b ^ var, edge.value))
        return;
  }

  /// Records a = b, or a = 1 - b, where b may be `aliases().zero()`. Returns whether that removed a variable.
  bool equate(Var a, Var b, bool opposite);
  bool fix(Var var, bool value) { return equate(var, aliases_.zero(), value); }

  /// Gives the variables whose sums changed since the last call, and says if there are any. At first, all.
  bool takeChanged(std::vector<Var>& changed);
  /// Fetches its list of edges in steps 0 and 1, the edges in step 2, and their far ends in step 3.
  void prefetch(Var var, std::size_t step) const;
  /// What is left, without its constant, over the variables that it puts in `alive`.
  [[nodiscard]] Polynomial snapshot(std::vector<Var>& alive) const;

private:
  /// Where a variable's edges are listed in `incidences_`, and the room that it has there.
  struct Slice {
    std::size_t begin = 0;
    std::uint32_t size = 0, room = 0;
  };

  [[nodiscard]] std::span<const std::uint32_t> incident(Var var) const {
    return {incidences_.data() + slices_[var].begin, slices_[var].size};
  }
  /// Unlists its edges that are gone, and makes room for `more`.
  void tidy(Var var, std::uint32_t more);
  void setEdge(Edge& edge, std::int64_t value);
  void touch(Var var);

  LargeVector<Node> nodes_;
  LargeVector<Edge> edges_;
  std::size_t edgeCount_;
  LargeVector<Slice> slices_;
  LargeVector<std::uint32_t> incidences_;
  Aliases aliases_;
  std::vector<Var> changed_;
  std::vector<bool> isChanged_;
  /// During a merge, the kept variable's edge to each neighbour, plus one.
  std::vector<std::uint32_t> edgeTo_;
};

/// Adds an edge to the sums of a node, or with a `sign` of -1 takes it out.
inline void account(QuboGraph::Node& node, std::int64_t value, std::int64_t sign = 1) {
  node.positive += sign * std::max<std::int64_t>(value, 0);
  node.negative += sign * std::min<std::int64_t>(value, 0);
  node.widest = std::max(node.widest, std::abs(value));
}

} // namespace quboc
