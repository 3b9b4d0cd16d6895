#include "frontend/syntax/model_error.h"

#include "ir/support/text.h"

namespace quboc {

void ErrorList::add(const ModelError& error) {
  // A name runs into the next word where a bracket is missing.
  const auto unparsed = unparsedWords.lower_bound(error.where);
  if (full() || (unparsed != unparsedWords.end() && unparsed->starts_with(error.where))) return;
  std::string where = error.indices.empty() ? "" : "where " + join(error.indices, ", ");
  const std::size_t offset = file_.offsetOf(error.where);
  Diagnostic diagnostic = Diagnostic::error(file_.span(offset), error.message, error.hint);
  if (error.cell) {
    const auto& [data, cell, isInTable] = *error.cell;
    const Place use = diagnostic.span.place;
    where = fmt::format("this is for {} at {}:{}:{}{}{}", quoteForMessage(error.where), file_.name(),
                        use.line, use.column, where.empty() ? "" : ", ", where);
    diagnostic.span = data->span(cell);
    if (isInTable && !data->subscriptAt)
      diagnostic.message = fmt::format("row {}: {}", diagnostic.span.place.line, error.message);
  }
  if (!where.empty()) diagnostic.notes.insert(diagnostic.notes.begin(), where);
  add(std::move(diagnostic));
}

void ErrorList::add(Diagnostic diagnostic) {
  if (!full() && std::ranges::count(diagnostics_, diagnostic) == 0)
    diagnostics_.push_back(std::move(diagnostic));
}

void ErrorList::merge(const ErrorList& other) {
  for (const Diagnostic& diagnostic : other.diagnostics_) add(diagnostic);
  std::ranges::stable_sort(diagnostics_, {}, [](const Diagnostic& each) { return each.span.place.line; });
}

void ErrorList::throwIfAny() const {
  if (!empty())
    throw DiagnosticError(Status::BadInput, diagnostics_, full() ? "\nquboc: stopping after 20 errors" : "");
}

} // namespace quboc
