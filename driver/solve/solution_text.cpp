// A solution for people: an array with two indices as a table, and any other variable on a line.

#include "driver/solve/indexed_name.h"
#include "driver/solve/solve.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringRef.h>

namespace quboc {
namespace {

using Entry = std::pair<std::string, std::string>;

/// A wider table would wrap, and a longer list scroll away.
constexpr std::size_t widestTable = 110, longestList = 24;

std::string onOneLine(std::string_view name) {
  return std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < 0x20; }) ? jsonQuoted(name)
                                                                                         : std::string(name);
}

std::size_t widthOf(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), isContinuationByte);
}

/// Nothing unless the entries fill at least half of a table that fits the screen.
std::optional<std::string> tableOf(std::span<const Entry> entries) {
  llvm::MapVector<llvm::StringRef, std::size_t> rows, columns;
  std::vector<std::pair<std::size_t, std::size_t>> places;
  for (const Entry& entry : entries) {
    const auto indices = indicesOf(entry.first, {});
    if (indices.size() != 2 || columns.size() > widestTable) return {};
    places.emplace_back(rows.insert({indices[0], rows.size() + 1}).first->second,
                        columns.insert({indices[1], columns.size() + 1}).first->second);
  }
  if (rows.size() < 2 || columns.size() < 2 || rows.size() * columns.size() > 2 * entries.size()) return {};
  std::vector cells(rows.size() + 1, std::vector<std::string>(columns.size() + 1, "-"));
  cells[0][0] = onOneLine(arrayOf(entries[0].first));
  for (const auto& [label, row] : rows) cells[row][0] = onOneLine(label);
  for (const auto& [label, column] : columns) cells[0][column] = onOneLine(label);
  for (std::size_t k = 0; k < entries.size(); ++k)
    cells[places[k].first][places[k].second] = entries[k].second;
  std::vector<std::size_t> widths(columns.size() + 1);
  for (const std::vector<std::string>& row : cells)
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], widthOf(row[column]));
  std::string text;
  for (const std::vector<std::string>& row : cells) {
    std::string line = " ";
    for (std::size_t column = 0; column < row.size(); ++column)
      line += (column == 1 ? " |" : "") + std::string(1 + widths[column] - widthOf(row[column]), ' ') +
              row[column];
    if (widthOf(line) > widestTable) return {};
    text += line + "\n";
  }
  return text;
}

std::string entriesText(std::span<const Entry> entries, std::span<const std::string> singleIndexArrays,
                        bool mayOmitZeros) {
  std::vector<std::pair<std::span<const Entry>, std::optional<std::string>>> arrays;
  std::size_t listed = 0, zeros = 0;
  while (!entries.empty()) {
    const std::string_view name = arrayOf(entries[0].first);
    const std::span<const Entry> own(entries.begin(), std::ranges::find_if(entries, [&](const Entry& entry) {
                                       return arrayOf(entry.first) != name;
                                     }));
    arrays.emplace_back(own, std::ranges::find(singleIndexArrays, name) == singleIndexArrays.end()
                                 ? tableOf(own)
                                 : std::nullopt);
    listed += arrays.back().second ? 0 : own.size();
    entries = entries.subspan(own.size());
  }
  std::string text;
  for (const auto& [own, table] : arrays) {
    if (table) text += *table;
    for (const auto& [name, value] : table ? std::span<const Entry>() : own)
      if (value == "0" && mayOmitZeros && listed > longestList)
        ++zeros;
      else
        text += fmt::format("  {} = {}\n", onOneLine(name), value);
  }
  return zeros > 0 ? text + fmt::format("  and {} at 0\n", counted(zeros, "variable")) : text;
}

} // namespace

std::string solutionText(const Solution& solution) {
  const Solution::Texts& texts = solution.texts;
  std::string text =
      texts.objectives.empty() ? "" : fmt::format("objectives: {}\n", join(texts.objectives, ", "));
  for (const Violation& violation : solution.violated)
    text += fmt::format("violated: {} by {}\n", violation.constraint, violation.amount);
  for (const std::string& name : solution.unmet) text += fmt::format("unmet: {}\n", onOneLine(name));
  text += entriesText(valueTexts(solution), texts.singleIndexArrays, true);
  return texts.outputs.empty()
             ? text
             : text + "outputs:\n" + entriesText(texts.outputs, texts.singleIndexArrays, false);
}

std::vector<std::pair<std::string, std::string>> valueTexts(const Solution& solution) {
  if (!solution.texts.values.empty()) return solution.texts.values;
  std::vector<Entry> entries;
  entries.reserve(solution.values.size());
  for (const auto& [name, value] : solution.values) entries.emplace_back(name, std::to_string(value));
  return entries;
}

} // namespace quboc
