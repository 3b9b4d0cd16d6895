#include "frontend/data/graph.h"

#include "ir/support/groups.h"
#include "ir/support/parallel.h"
#include "ir/support/text.h"

#include <atomic>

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
    if (!lists[node].empty()) set->fill(LargeVector<Key>(lists[node]));
    neighbors_.push_back(std::move(set));
  }
  return neighbors_;
}

void Graph::prepareMatrix() {
  constexpr std::size_t mostNodes = 2000;
  const std::size_t size = nodes->size();
  if (size > mostNodes || !matrix_.empty()) return;
  matrix_.resize(size * size);
  for (std::size_t edge = 0; edge < edges->size(); ++edge) {
    const Key u = edges->at(edge, 0), v = edges->at(edge, 1);
    matrix_[nodes->find(&u) * size + nodes->find(&v)] = matrix_[nodes->find(&v) * size + nodes->find(&u)] = 1;
  }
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
  setWeight(offsets_.size(), std::move(weight));
  addEdge(u, v, offset);
}

void GraphBuilder::setWeight(std::size_t edge, Number weight) {
  if (weight == 1) return;
  weights_.resize(edge, 1);
  weights_.push_back(std::move(weight));
}

bool GraphBuilder::takeTable(std::span<const std::int64_t> entries, std::size_t width,
                             std::size_t firstOffset) {
  const std::size_t count = entries.size() / width;
  Key* const ends = ends_.extend(2 * count);
  std::uint32_t* const offsets = offsets_.extend(count);
  std::atomic<bool> fits = true;
  parallelRanges(count, threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      const Key u = ends[2 * edge] = entries[width * edge],
                v = ends[2 * edge + 1] = entries[width * edge + 1];
      if (!Number(u).isSmall() || !Number(v).isSmall()) fits = false;
      offsets[edge] = static_cast<std::uint32_t>(firstOffset + width * edge);
    }
  });
  if (!fits) {
    ends_.clear();
    offsets_.clear();
    return false;
  }
  for (std::size_t edge = 0; width == 3 && edge < count; ++edge) setWeight(edge, entries[width * edge + 2]);
  return true;
}

void GraphBuilder::takeNodesFromEdges() {
  if (ends_.empty()) return;
  // Integers that lie close together are marked in a table, which costs less than a sort.
  if (const auto [least, greatest] = std::ranges::minmax(ends_);
      !isString(least) && static_cast<std::size_t>(greatest - least) < 16 * ends_.size()) {
    std::vector<std::uint8_t> isNode(greatest - least + 1);
    for (const Key key : ends_) isNode[key - least] = 1;
    for (Key key = least; key <= greatest; ++key)
      if (isNode[key - least] != 0) nodes().insert(&key);
    return;
  }
  for (const Key key : ends_) nodes().insert(&key);
  sortNodes();
}

void GraphBuilder::sortNodes() {
  std::vector<Key> keys(nodes().size());
  for (std::size_t position = 0; position < keys.size(); ++position) keys[position] = nodes().at(position);
  if (std::ranges::any_of(keys, isString)) return;
  std::ranges::sort(keys);
  nodes() = Set(1);
  for (const Key key : keys) nodes().insert(&key);
}

void GraphBuilder::refuseNode(Key node, std::size_t offset) const {
  std::string hint;
  const std::string absence =
      describeAbsence({graph_.nodes, "the graph's set of nodes"}, {&node, 1}, symbols_, hint);
  file_.fail(offset, "the node " + absence, hint);
}

bool GraphBuilder::orientEdges() {
  const Set& known = nodes();
  // Only one thread at a time may ask a file for a place, so these make no message.
  std::atomic<bool> areSound = true;
  parallelRanges(offsets_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      Key &u = ends_[2 * edge], &v = ends_[2 * edge + 1];
      const std::size_t first = known.find(&u), second = known.find(&v);
      if (first == second || first == Set::absent || second == Set::absent)
        areSound = false;
      else if (first > second)
        std::swap(u, v);
    }
  });
  return areSound;
}

void GraphBuilder::checkEdges(Warnings& warnings) {
  std::size_t kept = 0, loops = 0, firstLoop = 0;
  for (std::size_t edge = 0; edge < offsets_.size(); ++edge) {
    for (const Key node : {ends_[2 * edge], ends_[2 * edge + 1]})
      if (nodes().find(&node) == Set::absent) refuseNode(node, offsets_[edge]);
    if (ends_[2 * edge] == ends_[2 * edge + 1]) {
      if (loops++ == 0) firstLoop = offsets_[edge];
      continue;
    }
    relocate(&ends_[2 * edge], 2, &ends_[2 * kept]);
    if (!weights_.empty()) weights_[kept] = weights_[edge];
    offsets_[kept++] = offsets_[edge];
  }
  ends_.resize(2 * kept);
  warnings.push_back(
      file_.warning(firstLoop, fmt::format("leaving out {} from a node to itself", counted(loops, "edge"))));
}

Graph GraphBuilder::finish(Warnings& warnings) {
  if (!weights_.empty()) weights_.resize(offsets_.size(), 1);
  if (!orientEdges()) checkEdges(warnings);
  const std::size_t kept = ends_.size() / 2;
  // Drops the weights of repeated edges, as the set drops their ends.
  std::size_t next = 0;
  const auto keepWeightsBefore = [&](std::size_t edge) {
    for (; next < edge && !weights_.empty(); ++next) graph_.weights_.push_back(weights_[next]);
  };
  Set& edges = *graph_.edges;
  edges.fill(std::move(ends_), [&](std::size_t edge, std::size_t position) {
    keepWeightsBefore(edge);
    ++next;
    if (!weights_.empty() && graph_.weights_[position] != weights_[edge])
      file_.fail(offsets_[edge],
                 fmt::format("the edge {} has the weight {} here, but {} earlier",
                             symbols_.show(std::array{edges.at(position, 0), edges.at(position, 1)}),
                             weights_[edge].str(), graph_.weights_[position].str()),
                 "a graph is undirected, so each edge has one weight");
  });
  keepWeightsBefore(kept);
  return std::move(graph_);
}

} // namespace quboc
