#include "frontend/data/graph_reader.h"

#include "frontend/data/header_words.h"
#include "frontend/data/matrix_market.h"
#include "ir/support/input.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

constexpr auto mostNodes = static_cast<std::int64_t>(limits::setSize);

Number optionalWeight(Scanner& scanner) {
  if (scanner.atLineEnd()) return 1;
  // NetworkX writes an edge's attributes as a dict.
  if (const std::string_view attributes = scanner.rest(); attributes.starts_with('{')) {
    constexpr std::string_view key = "'weight':";
    const std::size_t at = attributes.find(key);
    if (at == std::string_view::npos) return 1;
    std::string_view value = attributes.substr(at + key.size());
    value = trim(value.substr(0, value.find_first_of(",}")));
    // NumPy prints a number as np.float64(1.0).
    if (value.starts_with("np.") && value.ends_with(')'))
      value = {value.data() + value.find('(') + 1, &value.back()};
    return scanner.number(value, "the edge's weight");
  }
  const std::string_view word = scanner.word();
  if (word.starts_with('#')) return 1;
  Number weight = scanner.number(word, "the edge's weight");
  if (!scanner.atLineEnd() && !scanner.rest().starts_with('#'))
    scanner.expected(scanner.word(), "the end of the line (an adjacency list must be named .adjlist)");
  return weight;
}

void addNumberedEdge(const SourceFile& file, Scanner& scanner, GraphBuilder& builder) {
  const Key first = builder.nodes().at(0), last = first + static_cast<Key>(builder.nodes().size()) - 1;
  const Key u = scanner.integer(scanner.word(), "a node", first, last);
  const Key v = scanner.integer(scanner.word(), "a node", first, last);
  builder.addEdge(u, v, optionalWeight(scanner), file.offsetOf(scanner.line()));
}

std::string wrongCount(std::size_t promised, std::size_t listed) {
  return fmt::format("the header promises {}, but the file lists {}", counted(promised, "edge"), listed);
}

bool isDimacs(const SourceFile& file) {
  Scanner scanner(file, "cC#%");
  if (!scanner.nextLine() || !equalsIgnoringCase(scanner.word(), "p")) return false;
  scanner.word();
  return !scanner.word().empty() && !scanner.word().empty();
}

Graph readDimacs(const SourceFile& file, GraphBuilder& builder, Warnings& warnings) {
  Scanner scanner(file, "cC#%");
  scanner.nextLine();
  const std::string_view header = scanner.word();
  if (const std::string_view kind = scanner.word(); kind == "cnf" || kind == "wcnf" || kind == "qubo")
    file.fail(kind, "this file is a model, not a graph", "give it to quboc as the model");
  builder.nodes() = Set::range(1, scanner.integer(scanner.word(), "the number of nodes", 0, mostNodes));
  const auto promised =
      static_cast<std::size_t>(scanner.integer(scanner.word(), "the number of edges", 0, 2 * mostNodes));

  std::size_t listed = 0;
  const auto last = static_cast<Key>(builder.nodes().size());
  const auto addPlainEdge = [&](Key u, Key v, std::size_t offset) {
    if (std::min(u, v) < 1 || std::max(u, v) > last) return false;
    builder.addEdge(u, v, offset);
    ++listed;
    return true;
  };
  while (scanner.takePlainPairs('e', addPlainEdge), scanner.nextLine()) {
    const std::string_view kind = scanner.word();
    if (kind == "e" || kind == "E" || kind == "a") {
      addNumberedEdge(file, scanner, builder);
      ++listed;
    } else if (kind != "n" && kind != "v") {
      scanner.expected(kind, "an edge, as in 'e 1 2'");
    }
  }
  Graph graph = builder.finish(warnings);
  // Some files count each edge twice, and some list it twice.
  if (listed < promised && 2 * listed != promised)
    file.fail(header, wrongCount(promised, listed), "the file may be cut short");
  if (listed > promised && graph.edges->size() > promised)
    warnings.push_back(file.warning(file.offsetOf(header), wrongCount(promised, listed)));
  return graph;
}

/// The number of the first node, 0 or 1, if the first line is Gset's `nodes edges` rather than an edge.
std::optional<Key> findCountsHeader(const SourceFile& file, Warnings& warnings) {
  Scanner scanner(file, "#%");
  scanner.nextLine();
  const std::string_view header = scanner.line();
  const auto nodes = parseInteger(scanner.word()), edges = parseInteger(scanner.word());
  if (!nodes || !edges || !scanner.atLineEnd()) return {};
  std::int64_t lines = 0;
  bool weighted = true;
  Key least = 1, greatest = 0;
  for (; scanner.nextLine(); ++lines) {
    for (int end = 0; end < 2; ++end) {
      const Key node = parseInteger(scanner.word()).value_or(-1);
      least = std::min(least, node);
      greatest = std::max(greatest, node);
    }
    weighted = weighted && !scanner.atLineEnd() && !scanner.rest().starts_with('{');
  }
  const Key first = least == 0 ? 0 : 1;
  if ((weighted && lines > 0) || (*nodes > mostNodes && lines == 0)) return first;
  if (lines != *edges || least < 0 || greatest - first >= *nodes) return {};
  if (lines > 0)
    warnings.push_back(file.warning(file.offsetOf(header),
                                    "this line is read as the numbers of nodes and edges, which it matches",
                                    "if it is an edge, move it further down"));
  return first;
}

Graph readGset(const SourceFile& file, Key first, GraphBuilder& builder, Warnings& warnings) {
  Scanner scanner(file, "#%");
  scanner.nextLine();
  const std::string_view header = scanner.line();
  builder.nodes() =
      Set::range(first, first - 1 + scanner.integer(scanner.word(), "the number of nodes", 0, mostNodes));
  const auto promised =
      static_cast<std::size_t>(scanner.integer(scanner.word(), "the number of edges", 0, 2 * mostNodes));
  std::size_t listed = 0;
  for (; scanner.nextLine(); ++listed) addNumberedEdge(file, scanner, builder);
  if (listed != promised) file.fail(header, wrongCount(promised, listed));
  return builder.finish(warnings);
}

/// By its name, by the comments that NetworkX writes, or by a colon after the first node.
bool isAdjacencyList(const SourceFile& file) {
  const std::string extension = extensionOf(file.name());
  Scanner comments(file, ""), scanner(file, "#%");
  const bool hasStamp = comments.nextLine() && comments.nextLine() && comments.rest().starts_with("# GMT ");
  return extension == "adjlist" || extension == "adj" || hasStamp ||
         (scanner.nextLine() && scanner.word().ends_with(':'));
}

Graph readAdjacencyList(const SourceFile& file, Symbols& symbols, GraphBuilder& builder, Warnings& warnings) {
  for (Scanner scanner(file, "#%"); scanner.nextLine();) {
    std::optional<Key> node;
    for (std::string_view word; !(word = scanner.word()).empty() && !word.starts_with('#');) {
      if (word.find_first_of("{([") == 0 ||
          word.substr(0, word.size() - 1).find(',') != std::string_view::npos)
        file.fail(word,
                  "an adjacency list has a node and its neighbours on each line, with spaces between them",
                  "write a graph with weights as a list of edges");
      if (word.ends_with(node ? ',' : ':')) word.remove_suffix(1);
      if (word.empty() || word == ":" || word == "->") continue;
      const Key key = symbols.key(word);
      builder.nodes().insert(&key);
      if (node) builder.addEdge(*node, key, file.offsetOf(word));
      node = node.value_or(key);
    }
  }
  if (builder.nodes().size() == 0) file.fail(std::size_t{0}, "this file holds no graph");
  builder.sortNodes();
  return builder.finish(warnings);
}

Graph readEdgeList(const SourceFile& file, Symbols& symbols, GraphBuilder& builder, Warnings& warnings) {
  Scanner scanner(file, "#%");
  std::string_view withoutWeight, withWholeWeight;
  bool hasRow = false;
  const auto isNeverAgain = [&](std::string_view word) {
    return Scanner(scanner).nextLine() &&
           file.text().find(word, file.offsetOf(scanner.line()) + scanner.line().size()) ==
               std::string_view::npos;
  };
  while (scanner.nextLine()) {
    const std::string_view u = scanner.word(), v = scanner.word();
    if (v.empty() || u.ends_with(','))
      file.fail(
          u, "expected two nodes with space between them",
          u.find(',') != std::string_view::npos
              ? "a table with commas must be named .csv"
              : "an adjacency list must be named .adjlist; QAPLIB's and OR-Library's layouts are not read");
    const bool headsWeights = !hasRow && namesWeight(scanner.rest());
    if (const std::string ends = lowercase(fmt::format("{} {}", u, v));
        ends == "source target" || ends == "from to" || headsWeights)
      continue;
    if (!std::exchange(hasRow, true) && isLetter(u[0]) && isLetter(v[0]) && scanner.atLineEnd() &&
        isNeverAgain(u) && isNeverAgain(v))
      warnings.push_back(file.warning(file.offsetOf(u),
                                      "this line is read as an edge, though it may be a header",
                                      "if it is one, write it as 'source target'"));
    const Key first = symbols.key(u);
    if (scanner.atLineEnd() || parseInteger(scanner.rest()))
      (scanner.atLineEnd() ? withoutWeight : withWholeWeight) = u;
    builder.addEdge(first, symbols.key(v), optionalWeight(scanner), file.offsetOf(u));
  }
  if (!withoutWeight.empty() && !withWholeWeight.empty())
    warnings.push_back(file.warning(file.offsetOf(withWholeWeight),
                                    "the third number is read as a weight, though other lines have none",
                                    "if it is a further neighbour, name the file .adjlist"));
  builder.takeNodesFromEdges();
  if (builder.nodes().size() == 0) file.fail(std::size_t{0}, "this file holds no graph");
  return builder.finish(warnings);
}

} // namespace

std::optional<Json> readNodeWeights(const SourceFile& file) {
  if (!isDimacs(file)) return {};
  Json weights(Json::Kind::Object, 0);
  const std::string_view text = file.text();
  // Lines of edges hold neither letter, so a search for it passes over them quickly.
  const auto beginsLine = [&](char mark) {
    for (std::size_t at = 0; (at = text.find(mark, at + 1)) != std::string_view::npos;)
      if (text[at - 1] == '\n') return true;
    return false;
  };
  if (!beginsLine('n') && !beginsLine('v')) return {};
  for (Scanner scanner(file, "cC#%"); scanner.nextLine();) {
    if (const std::string_view kind = scanner.word(); kind != "n" && kind != "v") continue;
    const std::string_view node = scanner.word(), weight = scanner.word();
    // The problems of flows mark their source and sink so.
    if (weight == "s" || weight == "t") continue;
    weights.appendKey(Json(Number(scanner.integer(node, "a node", 1, mostNodes)), file.offsetOf(node)));
    weights.append(Json(scanner.number(weight, "the node's weight"), file.offsetOf(weight)));
  }
  return weights.keys().empty() ? std::nullopt : std::optional(std::move(weights));
}

bool isSquareOfNumbers(const SourceFile& file) {
  if (isAdjacencyList(file)) return false;
  std::size_t width = 0, lines = 0;
  for (Scanner scanner(file, "#%"); scanner.nextLine(); ++lines) {
    std::size_t words = 0;
    for (std::string_view word; !(word = scanner.word()).empty(); ++words)
      if (!numberAt(file, word)) return false;
    if (lines == 0) width = words;
    if (words != width || lines == width) return false;
  }
  return width > 2 && lines == width;
}

Graph readGraphText(const SourceFile& file, Symbols& symbols, int threads, Warnings& warnings) {
  GraphBuilder builder(file, symbols, threads);
  try {
    if (MatrixMarket::isOne(file)) return MatrixMarket(file).graph(builder, warnings);
    if (isDimacs(file)) return readDimacs(file, builder, warnings);
    if (isAdjacencyList(file)) return readAdjacencyList(file, symbols, builder, warnings);
    if (Scanner scanner(file, "c"); scanner.nextLine() && scanner.word() == "e" &&
                                    parseInteger(scanner.word()) && parseInteger(scanner.word()))
      file.fail(scanner.line(), "expected the line 'p edge NODES EDGES' before the edges");
    const std::optional<Key> first = findCountsHeader(file, warnings);
    return first ? readGset(file, *first, builder, warnings) : readEdgeList(file, symbols, builder, warnings);
  } catch (const Fault& problem) {
    file.fail(std::size_t{0}, problem.what());
  }
}

} // namespace quboc
