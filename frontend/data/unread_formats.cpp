#include "frontend/data/file_readers.h"

#include "ir/support/input.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

constexpr std::string_view saveGraph = "save the graph as a list of edges, or as Matrix Market",
                           saveData = "write the data as JSON or as tables";

[[noreturn]] void refuseFormat(const SourceFile& file, std::string_view format, std::string_view mend) {
  file.fail(std::size_t{0}, fmt::format("this is {}, which quboc does not read", format), std::string(mend));
}

void refuseXml(const SourceFile& file, std::string_view start) {
  const auto has = [&](std::string_view tag) { return start.find(tag) != std::string_view::npos; };
  if (has("<graphml")) refuseFormat(file, "GraphML", saveGraph);
  if (has("<gexf")) refuseFormat(file, "GEXF", saveGraph);
  if (has("<cplexsolution")) refuseFormat(file, "a solution in CPLEX's XML", saveData);
  if (has("<html") || has("<table")) refuseFormat(file, "HTML", saveData);
  if (has("<?xml")) refuseFormat(file, "XML", saveData);
}

/// METIS has the counts of nodes and edges, and then a line of neighbours for each node.
bool isMetis(const SourceFile& file) {
  Scanner scanner(file, "%");
  scanner.nextLine();
  const std::int64_t nodes = parseInteger(scanner.word()).value_or(0),
                     edges = parseInteger(scanner.word()).value_or(0);
  std::int64_t lines = 0, words = 0;
  for (; scanner.nextLine() && lines <= nodes; ++lines)
    while (!scanner.word().empty()) ++words;
  return lines > 0 && lines <= nodes && words >= 2 * edges;
}

} // namespace

void refuseUnreadFormat(const SourceFile& file) {
  const std::string extension = extensionOf(file.name());
  const std::string start = lowercase(trim(file.text().substr(0, 4096)));
  if (start.starts_with('<')) refuseXml(file, start);
  if (extension == "dzn") refuseFormat(file, "MiniZinc data (.dzn)", saveData);
  if (extension == "graphml") refuseFormat(file, "GraphML", saveGraph);
  if (extension == "yaml" || extension == "yml" || extension == "toml")
    if (!start.starts_with('{')) refuseFormat(file, extension == "toml" ? "TOML" : "YAML", saveData);
  if (extension == "g6" || extension == "s6") refuseFormat(file, "graph6", saveGraph);
  if (extension == "metis" || (extension == "graph" && isMetis(file)))
    refuseFormat(file, "a METIS graph", saveGraph);
  if (extension == "csv" || extension == "tsv" || start.starts_with('{') || start.starts_with('[')) return;

  Scanner scanner(file, "#%");
  scanner.nextLine();
  const std::string line = lowercase(scanner.rest().substr(0, 200));
  const std::string first = lowercase(scanner.word());
  if (extension == "gml" || line == "graph [") refuseFormat(file, "GML", saveGraph);
  if (first == "*vertices" || first == "*network") refuseFormat(file, "a Pajek network", saveGraph);
  if ((first == "graph" || first == "digraph" || first == "strict") && line.find('{') != std::string::npos)
    refuseFormat(file, "Graphviz's DOT", saveGraph);
  if (first == "data;" ||
      ((first == "param" || first == "param:" || first == "set") && start.find(":=") != std::string::npos))
    refuseFormat(file, "AMPL data", saveData);
  if (line.find(" = ") != std::string::npos && (line.ends_with(';') || line.find("= [") != std::string::npos))
    refuseFormat(file, "data for MiniZinc (.dzn) or OPL", saveData);
}

} // namespace quboc
