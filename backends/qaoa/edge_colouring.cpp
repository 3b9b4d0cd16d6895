// The algorithm of Misra and Gries.

#include "backends/qaoa/cost.h"

#include <llvm/ADT/DenseMap.h>

namespace quboc {
namespace {

using Colour = std::uint32_t;
using Edge = std::uint32_t;
constexpr std::uint32_t none = UINT32_MAX;

class Colouring {
public:
  Colouring(Terms couplings, std::size_t size)
      : colours(couplings.size(), none), couplings_(couplings), nodes_(size), inFan_(size, none) {
    std::vector<std::size_t> degrees(size);
    for (const Term& term : couplings)
      for (const Var end : term.monomial.vars()) ++degrees[end];
    for (Var var = 0; var < size; ++var) nodes_[var].low.assign(2 * degrees[var] + 2, none);
    for (Edge edge = 0; edge < couplings.size(); ++edge) add(edge);
  }

  std::vector<Colour> colours;

private:
  /// A node's edge of each colour. Its high colours are in a map, since a leaf's edge can have any.
  struct Node {
    std::vector<Edge> low;
    Colour firstFree = 0;
  };

  [[nodiscard]] Var otherEnd(Edge edge, Var end) const {
    return couplings_[edge].monomial.first() ^ couplings_[edge].monomial.second() ^ end;
  }
  Edge& edgeAt(Var var, Colour colour) {
    return colour < nodes_[var].low.size() ? nodes_[var].low[colour]
                                           : high_.try_emplace({var, colour}, none).first->second;
  }
  Colour freeColour(Var var) {
    Node& node = nodes_[var];
    while (node.low[node.firstFree] != none) ++node.firstFree;
    return node.firstFree;
  }

  void paint(Edge edge, Colour colour) {
    for (const Var end : couplings_[edge].monomial.vars()) {
      if (colours[edge] != none) {
        edgeAt(end, colours[edge]) = none;
        nodes_[end].firstFree = std::min(nodes_[end].firstFree, colours[edge]);
      }
      if (colour != none) edgeAt(end, colour) = edge;
    }
    colours[edge] = colour;
  }

  /// Swaps two colours along the path from `start` on which they alternate.
  void swapAlongPath(Var start, Colour first, Colour second) {
    std::vector<Edge> path;
    for (Edge edge = 0; (edge = edgeAt(start, path.size() % 2 == 0 ? first : second)) != none;
         start = otherEnd(edge, start))
      path.push_back(edge);
    for (const Edge edge : path) paint(edge, none);
    for (std::size_t step = 0; step < path.size(); ++step) paint(path[step], step % 2 == 0 ? second : first);
  }

  void add(Edge edge) {
    const Var centre = couplings_[edge].monomial.first();
    // Each edge of the fan has a colour that is free at the outer end of the one before it.
    fan_.assign(1, edge);
    Colour wanted = freeColour(centre);
    for (Var tip = otherEnd(edge, centre); edgeAt(tip, wanted) != none || edgeAt(centre, wanted) != none;) {
      inFan_[tip] = edge;
      wanted = freeColour(tip);
      const Edge next = edgeAt(centre, wanted);
      if (next == none) break;
      if (inFan_[otherEnd(next, centre)] != edge) {
        tip = otherEnd(fan_.emplace_back(next), centre);
        continue;
      }
      const auto repeated = std::find(fan_.begin(), fan_.end(), next);
      swapAlongPath(centre, wanted, freeColour(centre));
      if (edgeAt(otherEnd(*(repeated - 1), centre), wanted) == none) fan_.erase(repeated, fan_.end());
      break;
    }
    for (auto spoke = fan_.rbegin(); spoke != fan_.rend(); ++spoke) {
      const Colour released = colours[*spoke];
      paint(*spoke, wanted);
      wanted = released;
    }
  }

  Terms couplings_;
  std::vector<Node> nodes_;
  llvm::DenseMap<std::pair<Var, Colour>, Edge> high_;
  std::vector<Edge> fan_, inFan_;
};

} // namespace

std::vector<std::uint32_t> colourEdges(Terms couplings, std::size_t size) {
  return Colouring(couplings, size).colours;
}

} // namespace quboc
