#include "passes/compilation.h"

namespace quboc {

const Model& Compilation::part(std::size_t index) const {
  if (index >= models.size())
    fail(Status::BadUsage, fmt::format("there is no part {}: the result has {}, counted from 0", index,
                                       counted(models.size(), "part")));
  return models[index];
}

void Compilation::requireDecodable(std::string_view purpose) const {
  if (!options.decodable)
    fail(Status::BadUsage, fmt::format("cannot {} a result that was compiled as not decodable", purpose));
  if (!models[0].hasRun(Stage::Penalize))
    fail(Status::BadUsage, fmt::format("cannot {} a model that is not compiled to its end", purpose));
}

} // namespace quboc
