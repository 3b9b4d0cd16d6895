#include "passes/recompile.h"

#include "ir/support/parallel.h"

namespace quboc {

Recompilation::Recompilation(Lowered model, Options given)
    : options(std::move(given)),
      parts(std::move(model)), context{options, warnings, report, threadCount(options.threads)} {
  options.onPrint = options.onProgress = nullptr;
}

Recompilation& Recompilation::runTo(Stage last) {
  PassManager(parts, context).runPipeline(Stage::Read, last);
  return *this;
}

Recompilation& Recompilation::repeat(const Lowered& model, Stage last) {
  for (const Stage pass : model.passesDone.list())
    if (pass > parts[0]->stage() && pass <= last) PassManager(parts, context).run(pass);
  return *this;
}

} // namespace quboc
