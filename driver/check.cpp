// `quboc check`: reads a model and its data, and says what it found.

#include "quboc/check.h"
#include "frontend/read.h"
#include "passes/common/option_table.h"

namespace quboc {
namespace {

CheckMessage messageOf(const Diagnostic& diagnostic) {
  const auto& [file, place, excerpt, cell] = diagnostic.span;
  const auto [line, column] = cell ? cell->place : place;
  return {std::string(diagnostic.severityName()),
          diagnostic.message,
          cell ? cell->workbook : file,
          line,
          column,
          cell ? cell->sheet : "",
          diagnostic.notes,
          diagnostic.text()};
}

std::string textOrNull(const std::string& text) { return text.empty() ? "null" : jsonQuoted(text); }
std::string numberOrNull(std::size_t number) { return number == 0 ? "null" : std::to_string(number); }

std::string describeSource(const CheckedData& data) {
  std::string text = data.file.empty() ? "the model" : data.file;
  if (!data.column.empty()) text += ", column " + quoteForMessage(data.column);
  std::vector<std::string> keys;
  for (const std::string& key : data.keyColumns)
    keys.push_back(key.empty() ? "a column with no header" : quoteForMessage(key));
  if (!keys.empty()) text += " by " + join(keys, " and ");
  if (!data.column.empty() && keys.empty() && !data.indices.empty()) text += " in the order of its rows";
  return data.keysOf.empty() ? text
                             : fmt::format("{}, as the keys of {}", text, quoteForMessage(data.keysOf));
}

std::string describeSize(const CheckedData& data) {
  if (data.kind == "graph")
    return fmt::format("{} and {}", counted(data.nodes, "node"), counted(data.size, "edge"));
  return data.kind == "set" && data.indices.empty() ? counted(data.size, "member")
                                                    : counted(data.size, "value");
}

} // namespace

Check check(const Input& input, const Options& options) {
  checkOptions(options);
  Check result;
  Warnings warnings;
  try {
    Options reading = options;
    reading.decodable = false;
    readModel(input, reading, {}, warnings, &result.data);
  } catch (const DiagnosticError& error) {
    if (error.status() == Status::BadUsage) throw;
    for (const Diagnostic& each : error.diagnostics) result.diagnostics.push_back(messageOf(each));
    result.diagnostics.back().text += error.epilogue;
  }
  for (const Diagnostic& warning : warnings) result.diagnostics.push_back(messageOf(warning));
  return result;
}

bool Check::passed() const { return std::ranges::count(diagnostics, "error", &CheckMessage::severity) == 0; }

std::string Check::text() const {
  std::string text;
  for (const CheckedData& each : data) {
    std::vector<std::string> shown = each.values;
    for (std::size_t k = 0; k < each.indices.size(); ++k)
      shown[k] = fmt::format("[{}] = {}", each.indices[k], shown[k]);
    if (each.size > shown.size()) shown.emplace_back("...");
    text +=
        fmt::format("{} {}: {} from {}\n", each.kind, each.name, describeSize(each), describeSource(each));
    if (!shown.empty()) text += fmt::format("  {}\n", join(shown, ", "));
  }
  return text;
}

std::string Check::json() const {
  std::vector<std::string> messages, entries;
  for (const CheckMessage& each : diagnostics)
    messages.push_back(fmt::format(
        R"({{"severity": "{}", "message": {}, "file": {}, "line": {}, "column": {}, "sheet": {}, "notes": {}}})",
        each.severity, jsonQuoted(each.message), jsonQuoted(each.file), numberOrNull(each.line),
        numberOrNull(each.column), textOrNull(each.sheet), jsonList(each.notes)));
  for (const CheckedData& each : data)
    entries.push_back(fmt::format(
        R"({{"name": {}, "kind": "{}", "file": {}, "column": {}, "key_columns": {}, "keys_of": {}, "size": {}, )"
        R"("nodes": {}, "values": [{}], "indices": {}}})",
        jsonQuoted(each.name), each.kind, textOrNull(each.file), textOrNull(each.column),
        jsonList(each.keyColumns), textOrNull(each.keysOf), each.size, numberOrNull(each.nodes),
        join(each.values, ", "), jsonList(each.indices)));
  return fmt::format("{{\"diagnostics\": [{}], \"data\": [{}]}}\n", join(messages, ", "),
                     join(entries, ", "));
}

} // namespace quboc
