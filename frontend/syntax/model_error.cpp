#include "frontend/syntax/model_error.h"

#include "ir/support/text.h"

namespace quboc {

void ErrorList::add(const ModelError& error) {
  if (full()) return;
  std::vector<std::string> notes{error.indices.empty() ? "" : "where " + join(error.indices, ", "),
                                 error.hint};
  const std::size_t offset = file_.offsetOf(error.where);
  if (!error.cell) return add(file_.diagnostic(offset, "error", error.message, notes));
  const auto& [data, cell, isInTable] = *error.cell;
  const Place use = file_.place(offset);
  notes[0] = fmt::format("this is for {} at {}:{}:{}{}{}", quoteForMessage(error.where), file_.name(),
                         use.line, use.column, notes[0].empty() ? "" : ", ", notes[0]);
  const std::string row =
      isInTable && !data->subscriptAt ? fmt::format("row {}: ", data->place(cell).line) : "";
  add(data->diagnostic(cell, "error", row + error.message, notes));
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
