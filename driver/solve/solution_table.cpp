#include "driver/solve/solution_table.h"

#include "driver/solve/indexed_name.h"
#include "driver/solve/solve.h"
#include "ir/support/json.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

bool isPlainInteger(std::string_view text) {
  const std::optional<std::int64_t> number = parseInteger(text);
  return number && std::to_string(*number) == text;
}

/// Whether a spreadsheet would run the text. Apostrophes are passed over, so that the guard can be undone.
bool isFormula(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' \n");
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos && !isPlainInteger(text);
}

/// Quotes are all that CSV has to say that 01067 or 1e5 is text.
std::string textCell(std::string_view text) {
  const bool mayBeBare = !text.empty() && text == trim(text) &&
                         text.find_first_of(",;\"\t\r\n") == std::string_view::npos &&
                         (isPlainInteger(text) || !(isDigit(text[0]) || text[0] == '.' || isFormula(text)));
  if (mayBeBare) return std::string(text);
  std::string cell = isFormula(text) ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

/// From a value as JSON. A tuple stays so.
std::string valueCell(const std::string& json) {
  if (json.starts_with('"')) return textCell(parseJson(SourceFile({}, json)).text());
  return json.starts_with('[') ? textCell(json) : json;
}

struct TableCell {
  std::string text;
  std::size_t offset;
};

/// Reads the row that starts at `at`, and moves past it.
std::vector<TableCell> readTableRow(const SourceFile& file, char delimiter, std::size_t& at) {
  const std::string_view text = file.text();
  const std::string ends{delimiter, '\n'};
  std::vector<TableCell> cells;
  do {
    if (const std::size_t first = text.find_first_not_of(' ', at); first < text.size() && text[first] == '"')
      at = first;
    TableCell& cell = cells.emplace_back(TableCell{{}, at});
    for (bool isQuoted = text.substr(at).starts_with('"'); isQuoted;) {
      const std::size_t close = text.find('"', ++at);
      if (close == std::string_view::npos) file.fail(cell.offset, "this quote is never closed");
      isQuoted = text.substr(close + 1).starts_with('"');
      cell.text += text.substr(at, close - at + (isQuoted ? 1 : 0));
      at = close + 1;
    }
    const std::size_t end = std::min(text.find_first_of(ends, at), text.size());
    cell.text += text.substr(at, end - at);
    if (cell.text.starts_with('\'') && isFormula(cell.text)) cell.text.erase(0, 1);
    at = end + 1;
  } while (at <= text.size() && text[at - 1] == delimiter);
  return cells;
}

struct SolutionColumns {
  char delimiter;
  /// Of the name and of each index.
  std::vector<std::size_t> parts;
  std::size_t value, count;
};

/// Moves past the header, and any title above it.
SolutionColumns readSolutionHeader(const SourceFile& file, std::size_t& at) {
  for (; at < file.text().size(); at += file.lineAt(at).size() + 1) {
    for (const char delimiter : {',', ';', '\t'}) {
      std::size_t next = at;
      std::vector<std::string> names;
      for (const TableCell& cell : readTableRow(file, delimiter, next))
        std::erase(names.emplace_back(lowercase(cell.text)), ' ');
      const auto columnOf = [&](std::string_view name) -> std::size_t {
        return std::ranges::find(names, name) - names.begin();
      };
      SolutionColumns columns{delimiter, {}, columnOf("value"), names.size()};
      for (std::size_t column = columnOf("name"); column < names.size();
           column = columnOf(fmt::format("index{}", columns.parts.size())))
        columns.parts.push_back(column);
      if (columns.parts.empty() || columns.value == names.size()) continue;
      at = next;
      return columns;
    }
  }
  file.fail(std::size_t{0},
            "a solution is a JSON object, or a table with the columns name, index1, ..., value");
}

} // namespace

std::string solutionTable(const Solution& solution) {
  std::vector<std::pair<std::vector<std::string>, std::string>> rows;
  llvm::StringSet<> names;
  std::size_t width = 1;
  for (const auto& entries : {valueTexts(solution), solution.texts.outputs}) {
    for (const auto& [name, value] : entries) {
      // An output may be a variable.
      if (!names.insert(name).second) continue;
      rows.emplace_back(partsOf(name, solution.texts.singleIndexArrays), valueCell(value));
      width = std::max(width, rows.back().first.size());
    }
  }
  std::string text = "name,";
  for (std::size_t index = 1; index < width; ++index) text += fmt::format("index{},", index);
  text += "value\n";
  for (const auto& [parts, value] : rows) {
    for (const std::string& part : parts) text += textCell(part) + ',';
    text += std::string(width - parts.size(), ',') + value + '\n';
  }
  // Without the byte order mark, Excel reads a code page.
  return std::ranges::any_of(text, isContinuationByte) ? "\xEF\xBB\xBF" + text : text;
}

std::vector<SolutionRow> readSolutionTable(const SourceFile& file) {
  std::size_t at = 0;
  const SolutionColumns columns = readSolutionHeader(file, at);
  std::vector<SolutionRow> rows;
  while (at < file.text().size()) {
    const std::vector<TableCell> cells = readTableRow(file, columns.delimiter, at);
    const auto isEmpty = [](const TableCell& cell) { return trim(cell.text).empty(); };
    if (std::ranges::all_of(cells, isEmpty)) continue;
    if (cells.size() <= std::max(columns.value, std::ranges::max(columns.parts)) ||
        !std::ranges::all_of(std::span(cells).subspan(std::min(cells.size(), columns.count)), isEmpty))
      file.fail(cells[0].offset, fmt::format("this row has {}, but the header has {}",
                                             counted(cells.size(), "cell"), columns.count));
    const TableCell& value = cells[columns.value];
    SolutionRow& row = rows.emplace_back(SolutionRow{{}, value.text, cells[0].offset, value.offset});
    for (const std::size_t column : columns.parts) row.parts.push_back(cells[column].text);
    while (row.parts.size() > 1 && row.parts.back().empty()) row.parts.pop_back();
    row.hasDecimalComma = columns.delimiter == ';';
  }
  return rows;
}

} // namespace quboc
