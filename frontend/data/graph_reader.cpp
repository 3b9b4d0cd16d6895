#include "frontend/data/graph_reader.h"

#include "support/limits.h"
#include "support/scanner.h"

namespace quboc {
namespace {

constexpr auto mostNodes = static_cast<std::int64_t>(limits::setSize);

Number optionalWeight(Scanner& scanner) {
  const std::string_view word = scanner.word();
  // NetworkX writes "{}" after an edge that has no attributes.
  if (word.empty() || word == "{}" || word.starts_with('#')) return 1;
  Number weight = scanner.number(word, "the edge's weight");
  if (!scanner.rest().starts_with('#')) scanner.expectLineEnd();
  return weight;
}

void addNumberedEdge(const SourceFile& file, Scanner& scanner, GraphBuilder& builder) {
  const auto count = static_cast<std::int64_t>(builder.nodes().size());
  const Key u = scanner.integer(scanner.word(), "a node", 1, count);
  const Key v = scanner.integer(scanner.word(), "a node", 1, count);
  builder.addEdge(u, v, optionalWeight(scanner), file.offsetOf(scanner.line()));
}

bool isDimacs(const SourceFile& file) {
  Scanner scanner(file, "cC#%");
  if (!scanner.nextLine() || !equalsIgnoringCase(scanner.word(), "p")) return false;
  scanner.word();
  return !scanner.word().empty() && !scanner.word().empty();
}

Graph readDimacs(const SourceFile& file, const Symbols& symbols, Warnings& warnings) {
  Scanner scanner(file, "cC#%");
  GraphBuilder builder(file, symbols);
  scanner.nextLine();
  const std::string_view header = scanner.word();
  if (const std::string_view kind = scanner.word(); kind == "cnf" || kind == "wcnf" || kind == "qubo")
    file.fail(kind, "this file is a model, not a graph", "give it to quboc as the model");
  builder.nodes() = Set::range(1, scanner.integer(scanner.word(), "the number of nodes", 0, mostNodes));
  const auto promised =
      static_cast<std::size_t>(scanner.integer(scanner.word(), "the number of edges", 0, 2 * mostNodes));
  builder.reserve(std::min(promised, file.text().size() / 6));
  std::size_t listed = 0, nodeWeights = 0;
  while (scanner.nextLine()) {
    const std::string_view kind = scanner.word();
    if (kind == "e" || kind == "E" || kind == "a") {
      addNumberedEdge(file, scanner, builder);
      ++listed;
    } else if (kind != "n") {
      scanner.expected(kind, "an edge, as in 'e 1 2'");
    } else if (nodeWeights++ == 0) {
      warnings.push_back(
          file.warning(file.offsetOf(kind), "the weights of nodes are not read", "give them as a parameter"));
    }
  }
  Graph graph = builder.finish(warnings);
  // Some files count each edge twice, and some list it twice.
  if (listed < promised && 2 * listed != promised)
    file.fail(header,
              fmt::format("the header promises {}, but the file lists {}", counted(promised, "edge"), listed),
              "the file may be cut short");
  if (listed > promised && graph.edges->size() > promised)
    warnings.push_back(
        file.warning(file.offsetOf(header), fmt::format("the header promises {}, but the file lists {}",
                                                        counted(promised, "edge"), listed)));
  return graph;
}

/// Whether the first line is Gset's `nodes edges` rather than an edge.
bool hasCountsHeader(const SourceFile& file, Warnings& warnings) {
  Scanner scanner(file, "#%");
  scanner.nextLine();
  const std::string_view header = scanner.line();
  const auto nodes = parseInteger(scanner.word()), edges = parseInteger(scanner.word());
  if (!nodes || !edges || !scanner.atLineEnd()) return false;
  std::int64_t lines = 0;
  bool weighted = true, inRange = true;
  for (; scanner.nextLine(); ++lines) {
    for (int end = 0; end < 2; ++end) {
      const std::int64_t node = parseInteger(scanner.word()).value_or(0);
      inRange = inRange && node >= 1 && node <= *nodes;
    }
    weighted = weighted && !scanner.atLineEnd() && scanner.rest() != "{}";
  }
  if ((weighted && lines > 0) || (*nodes > mostNodes && lines == 0)) return true;
  if (lines != *edges || !inRange) return false;
  if (lines > 0)
    warnings.push_back(file.warning(file.offsetOf(header),
                                    "this line is read as the numbers of nodes and edges, which it matches",
                                    "if it is an edge, move it further down"));
  return true;
}

Graph readGset(const SourceFile& file, const Symbols& symbols, Warnings& warnings) {
  Scanner scanner(file, "#%");
  GraphBuilder builder(file, symbols);
  scanner.nextLine();
  const std::string_view header = scanner.line();
  builder.nodes() = Set::range(1, scanner.integer(scanner.word(), "the number of nodes", 0, mostNodes));
  const auto promised =
      static_cast<std::size_t>(scanner.integer(scanner.word(), "the number of edges", 0, 2 * mostNodes));
  std::size_t listed = 0;
  for (; scanner.nextLine(); ++listed) addNumberedEdge(file, scanner, builder);
  if (listed != promised)
    file.fail(header, fmt::format("the header promises {}, but the file lists {}", counted(promised, "edge"),
                                  listed));
  return builder.finish(warnings);
}

Graph readEdgeList(const SourceFile& file, Symbols& symbols, Warnings& warnings) {
  Scanner scanner(file, "#%");
  GraphBuilder builder(file, symbols);
  while (scanner.nextLine()) {
    const std::string_view u = scanner.word(), v = scanner.word();
    if (v.empty() || u.ends_with(','))
      file.fail(u, "expected two nodes with space between them", "a table with commas must be named .csv");
    const Key first = symbols.key(u);
    builder.addEdge(first, symbols.key(v), optionalWeight(scanner), file.offsetOf(u));
  }
  builder.takeNodesFromEdges();
  if (builder.nodes().size() == 0) file.fail(std::size_t{0}, "this file holds no graph");
  return builder.finish(warnings);
}

} // namespace

Graph readGraphText(const SourceFile& file, Symbols& symbols, Warnings& warnings) {
  try {
    if (isDimacs(file)) return readDimacs(file, symbols, warnings);
    if (Scanner scanner(file, "c"); scanner.nextLine() && scanner.word() == "e" &&
                                    parseInteger(scanner.word()) && parseInteger(scanner.word()))
      file.fail(scanner.line(), "expected the line 'p edge NODES EDGES' before the edges");
    return hasCountsHeader(file, warnings) ? readGset(file, symbols, warnings)
                                           : readEdgeList(file, symbols, warnings);
  } catch (const Fault& problem) {
    file.fail(std::size_t{0}, problem.what());
  }
}

} // namespace quboc
