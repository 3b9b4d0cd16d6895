#include "passes/manager/compilation.h"

namespace quboc {

void Compilation::requireDecodable(std::string_view purpose) const {
  if (!options.decodable)
    fail(Status::BadUsage, fmt::format("cannot {} a result that was compiled as not decodable", purpose));
  if (!models[0].hasRun(Stage::Penalize))
    fail(Status::BadUsage, fmt::format("cannot {} a model that is not compiled to its end", purpose));
}

} // namespace quboc
