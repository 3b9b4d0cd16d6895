#include "frontend/data/graph_reader.h"

#include "ir/support/number_array.h"
#include "ir/support/text.h"

namespace quboc {
namespace {

void addEdges(Datum edges, Symbols& symbols, GraphBuilder& builder) {
  const SourceFile& file = *edges.file;
  const JsonChecker json{file};
  if (const NumberArray* array = edges.value->array();
      array != nullptr && array->shape().size() == 2 && (array->shape()[1] == 2 || array->shape()[1] == 3)) {
    const std::size_t width = array->shape()[1];
    if (!array->integers().empty() && builder.takeTable(array->integers(), width, array->offsetOf(0))) return;
    for (std::size_t at = 0, end = array->size(); at < end; at += width) {
      const Key u = keyAt(file, *array, at, symbols), v = keyAt(file, *array, at + 1, symbols);
      width == 2 ? builder.addEdge(u, v, array->offsetOf(at))
                 : builder.addEdge(u, v, array->at(at + 2), array->offsetOf(at));
    }
    return;
  }
  for (const Json& edge : json.list(*edges.value)) {
    const std::span<const Json> parts = json.list(edge);
    if (parts.size() != 2 && parts.size() != 3)
      file.fail(edge.offset(), "an edge is [u, v] or [u, v, weight]");
    const Key u = toKey({&file, parts.data()}, symbols), v = toKey({&file, &parts[1]}, symbols);
    builder.addEdge(u, v, parts.size() == 3 ? json.number(parts[2]) : 1, edge.offset());
  }
}

/// A row is a node's weights by position or by key, where 0 is no edge. Under a key, a list is its
/// neighbours.
void addNeighbours(Datum rows, Symbols& symbols, GraphBuilder& builder) {
  const JsonChecker json{*rows.file};
  const auto nodeAt = [&](const Json& parent, std::size_t item) {
    return parent.keys().empty() ? static_cast<Key>(item + 1)
                                 : toKey({rows.file, &parent.keys()[item]}, symbols);
  };
  const std::span<const Json> all = rows.value->items();
  for (std::size_t row = 0; row < all.size(); ++row)
    builder.nodes().insert(std::array{nodeAt(*rows.value, row)}.data());
  for (std::size_t row = 0; row < all.size(); ++row) {
    const bool listsNodes = !rows.value->keys().empty() && all[row].kind() != Json::Kind::Object;
    const std::span<const Json> entries = listsNodes ? json.list(all[row]) : all[row].items();
    Set listed(1);
    for (std::size_t column = 0; column < entries.size(); ++column) {
      const Json& entry = entries[column];
      const Key other = listsNodes ? toKey({rows.file, &entry}, symbols) : nodeAt(all[row], column);
      if (listed.insert(&other) != column)
        rows.file->fail(entry.offset(), "this neighbour is listed twice",
                        "a matrix needs keys for its columns too");
      builder.nodes().insert(&other);
      if (const Number weight = listsNodes ? 1 : json.number(entry); !weight.isZero())
        builder.addEdge(builder.nodes().at(row), other, weight, entry.offset());
    }
  }
}

Json copyOfScalar(const Json& value) {
  return value.kind() == Json::Kind::String ? Json(std::string(value.text()), value.offset())
                                            : Json(value.number(), value.offset());
}

} // namespace

bool isAdjacencyMatrix(Datum rows, Warnings& warnings) {
  const Json& value = *rows.value;
  if (const NumberArray* array = value.array();
      array != nullptr && array->shape()[0] != array->shape().back())
    return false;
  const std::size_t size = value.kind() == Json::Kind::List ? value.items().size() : 0;
  const auto isNumber = [](const Json& entry) { return entry.kind() == Json::Kind::Number; };
  if (size < 2 || !std::ranges::all_of(value.items(), [&](const Json& row) {
        return row.kind() == Json::Kind::List && row.items().size() == size &&
               std::ranges::all_of(row.items(), isNumber);
      }))
    return false;
  if (size > 3) return true;
  bool isSymmetric = true, isHollow = true, holdsBits = true;
  for (std::size_t u = 0; u < size; ++u)
    for (std::size_t v = 0; v < size; ++v) {
      const Number& entry = value.items()[u].items()[v].number();
      isSymmetric = isSymmetric && entry == value.items()[v].items()[u].number();
      isHollow = isHollow && (u != v || entry.isZero());
      holdsBits = holdsBits && (entry == 0 || entry == 1);
    }
  // As edges, such rows would name one edge twice.
  if (size == 3 && isSymmetric && isHollow) return true;
  if (size == 3 && holdsBits)
    rows.file->fail(value.offset(), "this could be an adjacency matrix, or three edges with their weights",
                    "head the edges source, target and weight, or give the matrix keys");
  if (isHollow && !holdsBits)
    warnings.push_back(
        rows.file->warning(value.offset(), "these rows are read as edges, though they could be a matrix"));
  return false;
}

std::optional<Json> arcsOf(Datum datum, bool withWeights) {
  const Json *edges = datum.value->find("edges"), *nodes = datum.value->find("nodes");
  if (edges == nullptr || nodes == nullptr || edges->kind() != Json::Kind::List ||
      nodes->kind() != Json::Kind::List)
    return {};
  const JsonChecker json{*datum.file};
  Json result(withWeights ? Json::Kind::Object : Json::Kind::List, edges->offset());
  for (const Json& edge : edges->items()) {
    const std::span<const Json> parts = json.list(edge, edge.items().size() == 2 ? 2 : 3);
    if (withWeights && parts.size() == 2) continue;
    Json entry(result.kind(), edge.offset());
    if (withWeights) result.appendKey(copyOfScalar(parts[0]));
    withWeights ? entry.appendKey(copyOfScalar(parts[1])) : entry.append(copyOfScalar(parts[0]));
    entry.append(copyOfScalar(parts[withWeights ? 2 : 1]));
    result.append(std::move(entry));
  }
  if (result.items().empty() && !edges->items().empty())
    datum.file->fail(edges->offset(), "these edges have no value for the param",
                     "give each an attribute of the param's name, or 'weight'");
  return result;
}

Graph toGraph(Datum datum, Symbols& symbols, int threads, Warnings& warnings) {
  const SourceFile& file = *datum.file;
  const JsonChecker json{file};
  const Json& value = *datum.value;
  GraphBuilder builder(file, symbols, threads);
  const bool holdsNeighbours =
      !value.keys().empty() && value.find("edges") == nullptr && value.find("nodes") == nullptr;
  if (holdsNeighbours || isAdjacencyMatrix(datum, warnings)) {
    addNeighbours(datum, symbols, builder);
    return builder.finish(warnings);
  }
  if (const Json* directed = value.find("directed"); directed != nullptr && !directed->number().isZero())
    warnings.push_back(file.warning(value.offset(),
                                    "a graph has no directions, so those of these arcs are lost",
                                    "to keep them, give the arcs to a set, as in 'set Arcs;'"));
  addEdges({&file, value.kind() == Json::Kind::List ? &value : &json.member(value, "edges")}, symbols,
           builder);
  for (const Json& key : value.keys())
    if (key.text() != "nodes" && key.text() != "edges" && key.text() != "directed")
      warnings.push_back(
          file.warning(key.offset(), fmt::format("a graph has 'nodes' and 'edges', so {} is not used",
                                                 quoteForMessage(key.text()))));
  if (const Json* nodes = value.find("nodes")) {
    builder.nodes() = toSet({&file, nodes}, symbols);
    if (builder.nodes().arity() != 1) file.fail(nodes->offset(), "a node must be an integer or a string");
  } else {
    builder.takeNodesFromEdges();
  }
  return builder.finish(warnings);
}

} // namespace quboc
