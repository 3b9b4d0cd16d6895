#include "frontend/language/model_error.h"

#include "frontend/data/clock.h"
#include "frontend/language/checked.h"
#include "support/text.h"

namespace quboc {

ModelError notANumber(std::string_view where, Key string, const Entity* param, std::size_t position,
                      const Symbols& symbols) {
  const std::optional<DataCell> own = param != nullptr ? param->cellAt(position) : std::nullopt;
  const std::optional<DataCell> cell = own ? own : symbols.cellOf(string);
  if (!cell)
    return {where, fmt::format("expected a number, but this is the string {}", symbols.show(string))};
  const std::string_view text = symbols.text(string);
  const bool mayBeDate = isDigit(text.empty() ? ' ' : text[0]) && std::ranges::any_of("-/.", [&](char mark) {
                           return std::ranges::count(text, mark) == 2;
                         });
  const std::string_view type = text.find(':') != std::string_view::npos && (mayBeDate || parseTime(text))
                                    ? "time"
                                : mayBeDate ? "date"
                                            : "";
  return {where,
          fmt::format("expected a number{}, but found {}", own ? " for " + quoteForMessage(param->name) : "",
                      quoteForMessage(text)),
          type.empty() ? "" : fmt::format("to read it as a {0}, declare the param with type = {0}", type),
          {},
          cell};
}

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
