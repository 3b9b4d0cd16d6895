// One libFuzzer target for each reader, chosen by QUBOC_FUZZ_TARGET. scripts/fuzz runs them.
// An `Error` is the right answer to bad input. Anything else that escapes, and any invalid IR, is a finding.

#include "quboc/quboc.h"

#include <zlib.h>

#include <array>
#include <cstdlib>

namespace {

void compileAndCheck(const quboc::Input& input) {
  const quboc::Options options{.maxTerms = 20'000, .threads = 1, .verifyEach = true};
  const quboc::Result read = quboc::runPasses(input, {}, options);
  const std::string text = read.emit({.format = "ir"});
  if (text.size() > 3000) return;
  try {
    if (quboc::load({"again.qir", text}).emit({.format = "ir"}) != text) std::abort();
  } catch (const quboc::Error&) {
    std::abort();
  }
  (void)quboc::compile(input, options).emit();
}

/// An archive with this XML as its book, its strings, its styles and its sheet. A mutated archive would fail
/// its checksums, and never reach the cells.
std::string workbookOf(const std::string& xml) {
  const std::string links = R"(<r><l Type="officeDocument" Target="x"/><l Type="sharedStrings" Target="x"/>)"
                            R"(<l Type="styles" Target="x"/><l Id="1" Type="worksheet" Target="x"/></r>)";
  std::string members, directory;
  const auto put = [](std::string& to, std::initializer_list<std::size_t> values, int bytes) {
    for (const std::size_t value : values)
      for (int byte = 0; byte < bytes; ++byte) to += static_cast<char>(value >> (8 * byte));
  };
  for (const std::string name : {"_rels/.rels", "_rels/x.rels", "x"}) {
    const std::string& text = name == "x" ? xml : links;
    std::string header;
    put(header, {20, 0, 0, 0, 0}, 2);
    put(header,
        {crc32_z(0, reinterpret_cast<const Bytef*>(text.data()), text.size()), text.size(), text.size()}, 4);
    put(header, {name.size(), 0}, 2);
    directory.append("PK\1\2\24\3").append(header).append(10, '\0');
    put(directory, {members.size()}, 4);
    directory += name;
    members.append("PK\3\4").append(header).append(name).append(text);
  }
  std::string end = "PK\5\6";
  put(end, {0, 0, 3, 3}, 2);
  put(end, {directory.size(), members.size()}, 4);
  put(end, {0}, 2);
  return members + directory + end;
}

void fuzz(const std::string& target, const std::string& bytes) {
  const std::string withData =
      "set S; param w[S]; param d[S, S] = 0; param c = 1; set R[1..2] = {}; binary x[S];"
      "minimize sum(w[i] * x[i] + d[i, i] for i in S) + c;";
  const std::string withMatrix = "set S; param d[S, S]; minimize sum(d[i, j] for i in S for j in S);";
  const std::string withGraph = "graph G; minimize sum(G.weight[u, v] for (u, v) in G.edges);";
  if (target == "data") return compileAndCheck({{"model.qbm", withData}, {{"data.json", bytes}}});
  const std::string withRelations =
      "set Jobs; set Sites; set Arcs = {}; param site[Jobs]; param cap[Sites] = 1; param due[Jobs] = 0 with "
      "type = time;"
      "param day = 0 with type = date; choice c in Jobs; minimize cap[site[c]] + (site[c] < 3) + due[c];";
  const std::array models{withData, withMatrix, withGraph, withRelations};
  const std::string& anyModel = models[bytes.size() % models.size()];
  if (target == "table") return compileAndCheck({{"model.qbm", anyModel}, {{"data.csv", bytes}}});
  if (target == "packed") return compileAndCheck({{"model.qbm", anyModel}, {{"data", bytes}}});
  if (target == "mtx") return compileAndCheck({{"model.qbm", anyModel}, {{"data.mtx", bytes}}});
  if (target == "adjlist") return compileAndCheck({{"model.qbm", withGraph}, {{"graph.adjlist", bytes}}});
  if (target == "workbook")
    return compileAndCheck({{"model.qbm", anyModel}, {{"data.xlsx", workbookOf(bytes)}}});
  if (target == "graph") return compileAndCheck({{"model.qbm", withGraph}, {{"graph", bytes}}});
  if (target == "tsplib")
    return compileAndCheck({{"model.qbm", withMatrix + "param demand[S] = 0;"}, {{"cities.tsp", bytes}}});
  if (target != "samples" && target != "device") return compileAndCheck({{"model." + target, bytes}});
  static const quboc::Result compiled =
      quboc::compile({{"model.qbm", "binary a, b, c; minimize a - b*c; constraint a + b >= 1;"}},
                     {.keep = quboc::Keep::Feasible, .threads = 1});
  if (target == "device")
    return (void)compiled.emit({.format = "qasm2", .coupling = quboc::File{"device", bytes}});
  (void)compiled.decode(quboc::File{"samples", bytes}, {.repair = true}).json();
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const char* target = std::getenv("QUBOC_FUZZ_TARGET");
  try {
    fuzz(target != nullptr ? target : "qbm", {data, size});
  } catch (const quboc::Error& error) {
    if (error.status() == quboc::Status::CheckFailed) std::abort();
  }
  return 0;
}
