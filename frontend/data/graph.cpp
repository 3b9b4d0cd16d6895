#include "frontend/data/graph.h"

#include "support/groups.h"
#include "support/text.h"

namespace quboc {

const std::vector<SetPtr>& Graph::neighbors() {
  if (!neighbors_.empty()) return neighbors_;
  const Groups<Key> lists(nodes->size(), [&](auto add) {
    for (std::size_t edge = 0; edge < edges->size(); ++edge) {
      const Key u = edges->at(edge, 0), v = edges->at(edge, 1);
      add(nodes->find(&u), v);
      add(nodes->find(&v), u);
    }
  });
  const auto none = std::make_shared<Set>(1);
  for (std::size_t node = 0; node < nodes->size(); ++node) {
    auto set = lists[node].empty() ? none : std::make_shared<Set>(1);
    if (!lists[node].empty()) set->insertAll(lists[node]);
    neighbors_.push_back(std::move(set));
  }
  return neighbors_;
}

Graph Graph::complement() const {
  const auto count = static_cast<double>(nodes->size());
  checkSetSize(count * (count - 1) / 2 - static_cast<double>(edges->size()));
  Graph result;
  result.nodes = nodes;
  for (std::size_t u = 0; u < nodes->size(); ++u)
    for (std::size_t v = u + 1; v < nodes->size(); ++v)
      if (const std::array pair{nodes->at(u), nodes->at(v)}; edges->find(pair.data()) == Set::absent)
        result.edges->insert(pair.data());
  return result;
}

void GraphBuilder::addEdge(Key u, Key v, Number weight, std::size_t offset) {
  // Weights are kept from the first one on that is not 1.
  if (weight != 1 || !weights_.empty()) {
    weights_.resize(offsets_.size(), 1);
    weights_.push_back(std::move(weight));
  }
  appendTo(ends_, u);
  appendTo(ends_, v);
  appendTo(offsets_, static_cast<std::uint32_t>(offset));
}

void GraphBuilder::takeNodesFromEdges() {
  LargeVector<Key> keys = ends_;
  if (std::none_of(keys.begin(), keys.end(), isString)) std::sort(keys.begin(), keys.end());
  for (const Key key : keys) nodes().insert(&key);
}

Graph GraphBuilder::finish(Warnings& warnings) {
  std::size_t kept = 0, loops = 0, firstLoop = 0;
  for (std::size_t edge = 0; edge < offsets_.size(); ++edge) {
    Key u = ends_[2 * edge], v = ends_[2 * edge + 1];
    for (const Key end : {u, v}) {
      if (nodes().find(&end) != Set::absent) continue;
      std::string hint;
      const std::string absence =
          describeAbsence({graph_.nodes, "the graph's set of nodes"}, {&end, 1}, symbols_, hint);
      file_.fail(offsets_[edge], "the node " + absence, hint);
    }
    if (u == v) {
      if (loops++ == 0) firstLoop = offsets_[edge];
      continue;
    }
    if (nodes().find(&u) > nodes().find(&v)) std::swap(u, v);
    ends_[2 * kept] = u;
    ends_[2 * kept + 1] = v;
    if (!weights_.empty()) weights_[kept] = weights_[edge];
    offsets_[kept++] = offsets_[edge];
  }
  if (loops > 0)
    warnings.push_back(file_.warning(
        firstLoop, fmt::format("leaving out {} from a node to itself", counted(loops, "edge"))));

  const LargeVector<std::uint32_t> positions = graph_.edges->insertAll({ends_.data(), 2 * kept});
  for (std::size_t edge = 0; edge < kept && !weights_.empty(); ++edge) {
    if (positions[edge] == graph_.weights_.size()) graph_.weights_.push_back(weights_[edge]);
    if (const Number& earlier = graph_.weights_[positions[edge]]; earlier != weights_[edge])
      file_.fail(offsets_[edge],
                 fmt::format("the edge {} has the weight {} here, but {} earlier",
                             symbols_.show({&ends_[2 * edge], 2}), weights_[edge].str(), earlier.str()),
                 "a graph is undirected, so each edge has one weight");
  }
  return std::move(graph_);
}

} // namespace quboc
