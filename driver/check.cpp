// `quboc check`: reads a model and its data, and says what it found.

#include "quboc/check.h"
#include "frontend/eval/elaborate.h"
#include "frontend/read.h"
#include "ir/support/input.h"
#include "passes/common/option_table.h"

#include <llvm/ADT/StringRef.h>

namespace quboc {
namespace {

/// Takes `FILE:LINE:COLUMN` or `FILE[SHEET]!B3` apart.
void readPlace(llvm::StringRef place, CheckMessage& message) {
  message.file = place.str();
  const auto [rest, column] = place.rsplit(':');
  if (const auto [file, line] = rest.rsplit(':'); parseInteger(line) && parseInteger(column)) {
    std::tie(message.file, message.line, message.column) =
        std::tuple{file.str(), *parseInteger(line), *parseInteger(column)};
  } else if (const auto [sheet, cell] = place.rsplit("]!"); !cell.empty()) {
    const llvm::StringRef letters = cell.take_while(isLetter);
    for (const char letter : letters) message.column = 26 * message.column + (letter - 'A' + 1);
    message.line = parseInteger(cell.drop_front(letters.size())).value_or(0);
    message.file = sheet.rsplit('[').first.str();
    message.sheet = sheet.rsplit('[').second.str();
  }
}

/// A diagnostic begins at the margin, and its excerpt and notes are indented.
void addMessages(llvm::StringRef text, std::vector<CheckMessage>& messages) {
  for (llvm::StringRef line; !text.empty();) {
    std::tie(line, text) = text.split('\n');
    const std::size_t end = line.startswith("  ")
                                ? std::string::npos
                                : std::min(line.find(": error: "), line.find(": warning: "));
    if (end == std::string::npos && !messages.empty()) {
      (messages.back().text += '\n') += line;
      if (line.consume_front("  note: ")) messages.back().notes.push_back(line.str());
      continue;
    }
    const auto [severity, message] = line.substr(end + 2).split(": ");
    readPlace(line.take_front(end),
              messages.emplace_back(
                  CheckMessage{.severity = severity.str(), .message = message.str(), .text = line.str()}));
  }
}

std::string quotedList(std::span<const std::string> texts) {
  std::vector<std::string> quoted;
  for (const std::string& text : texts) quoted.push_back(jsonQuoted(text));
  return "[" + join(quoted, ", ") + "]";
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
    const FastPaths fastPaths;
    const std::string extension = extensionOf(input.model.path);
    const bool mayBeLanguage = extension == "qbm" || extension == "txt" || extension.empty();
    // Standard input can be read only once.
    Input own = input;
    if (mayBeLanguage) own.model = {displayName(input.model), loadBytes(input.model)};
    if (mayBeLanguage && !own.model.content->starts_with("quboc_ir "))
      elaborate(loadFile(own.model, warnings, options.codePage), input, options, fastPaths, warnings,
                &result.data);
    else
      readModel(own, options, fastPaths, warnings);
  } catch (const Error& error) {
    if (error.status() == Status::BadUsage) throw;
    addMessages(error.what(), result.diagnostics);
  }
  for (const std::string& warning : warnings) addMessages(warning, result.diagnostics);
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
        numberOrNull(each.column), textOrNull(each.sheet), quotedList(each.notes)));
  for (const CheckedData& each : data)
    entries.push_back(fmt::format(
        R"({{"name": {}, "kind": "{}", "file": {}, "column": {}, "key_columns": {}, "keys_of": {}, "size": {}, )"
        R"("nodes": {}, "values": [{}], "indices": {}}})",
        jsonQuoted(each.name), each.kind, textOrNull(each.file), textOrNull(each.column),
        quotedList(each.keyColumns), textOrNull(each.keysOf), each.size, numberOrNull(each.nodes),
        join(each.values, ", "), quotedList(each.indices)));
  return fmt::format("{{\"diagnostics\": [{}], \"data\": [{}]}}\n", join(messages, ", "),
                     join(entries, ", "));
}

} // namespace quboc
