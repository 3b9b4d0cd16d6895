// One libFuzzer target for each reader, chosen by QUBOC_FUZZ_TARGET. scripts/fuzz runs them.
// An `Error` is the right answer to bad input. Anything else that escapes, and any invalid IR, is a finding.

#include "quboc/quboc.h"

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

void fuzz(const std::string& target, const std::string& bytes) {
  const std::string withData =
      "set S; param w[S]; param d[S, S] = 0; param c = 1; set R[1..2] = {}; binary x[S];"
      "minimize sum(w[i] * x[i] + d[i, i] for i in S) + c;";
  const std::string withMatrix = "set S; param d[S, S]; minimize sum(d[i, j] for i in S for j in S);";
  const std::string withGraph = "graph G; minimize sum(G.weight[u, v] for (u, v) in G.edges);";
  if (target == "data") return compileAndCheck({{"model.qbm", withData}, {{"data.json", bytes}}});
  if (target == "table")
    return compileAndCheck({{"model.qbm", bytes.size() % 3 == 0   ? withData
                                          : bytes.size() % 3 == 1 ? withMatrix
                                                                  : withGraph},
                            {{"data.csv", bytes}}});
  if (target == "graph") return compileAndCheck({{"model.qbm", withGraph}, {{"graph", bytes}}});
  if (target == "tsplib") return compileAndCheck({{"model.qbm", withMatrix}, {{"cities.tsp", bytes}}});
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
