#include "passes/compilation.h"

namespace quboc {

AnyStage Compilation::part(std::size_t index) const {
  if (index >= parts.size())
    fail(Status::BadUsage, fmt::format("there is no part {}: the result has {}, counted from 0", index,
                                       counted(parts.size(), "part")));
  return parts[index];
}

void Compilation::requireDecodable(std::string_view purpose) const {
  if (!options.decodable)
    fail(Status::BadUsage, fmt::format("cannot {} a result that was compiled as not decodable", purpose));
}

std::span<const ir::Qubo> Compilation::finishedQubos(std::string_view purpose) const {
  requireDecodable(purpose);
  if (!parts[0].isFinished())
    fail(Status::BadUsage, fmt::format("cannot {} a model that is not compiled to a QUBO", purpose),
         parts[0]->holdsConstraints() ? "its target enforces constraints itself; compile it without --target"
                                      : "remove --stop-after");
  return parts.qubos();
}

} // namespace quboc
