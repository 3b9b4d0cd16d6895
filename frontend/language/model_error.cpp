#include "frontend/language/model_error.h"

#include "support/text.h"

namespace quboc {

void ErrorList::add(const ModelError& error) {
  if (full()) return;
  const std::vector<std::string> notes{error.indices.empty() ? "" : "where " + join(error.indices, ", "),
                                       error.hint};
  add(file_.diagnostic(file_.offsetOf(error.where), "error", error.message, notes));
}

void ErrorList::add(std::string diagnostic) {
  if (!full() && std::find(diagnostics_.begin(), diagnostics_.end(), diagnostic) == diagnostics_.end())
    diagnostics_.push_back(std::move(diagnostic));
}

void ErrorList::throwIfAny() const {
  if (!empty())
    throw Error(Status::BadInput,
                join(diagnostics_, "\n") + (full() ? "\nquboc: stopping after 20 errors" : ""));
}

} // namespace quboc
