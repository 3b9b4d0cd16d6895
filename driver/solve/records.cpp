#include "driver/solve/records.h"

namespace quboc {
namespace {

/// Past the quote that closes the cell, or 0 if the cell is not quoted as a whole.
std::size_t endOfQuotes(std::string_view text, char delimiter) {
  const std::size_t open = text.find_first_not_of(' ');
  if (open == std::string_view::npos || text[open] != '"') return 0;
  std::size_t close = text.find('"', open + 1);
  while (close != std::string_view::npos && text.substr(close).starts_with("\"\""))
    close = text.find('"', close + 2);
  if (close == std::string_view::npos) return 0;
  const std::size_t next = text.find_first_not_of(' ', close + 1);
  return next == std::string_view::npos || text[next] == delimiter || text[next] == '\n' ? close + 1 : 0;
}

std::string unquotedCell(std::string_view cell) {
  std::string text(bareCell(cell));
  if (text.size() == trim(cell).size()) return text;
  for (std::size_t at = 0; (at = text.find("\"\"", at)) != std::string::npos;) text.erase(at++, 1);
  return text;
}

bool hasOpenBracket(std::string_view text) {
  return std::ranges::count(text, '[') > std::ranges::count(text, ']');
}

} // namespace

std::vector<std::string_view> takeRecord(std::string_view& text, char delimiter) {
  std::vector<std::string_view> cells;
  for (bool goesOn = true; goesOn;) {
    std::size_t end = endOfQuotes(text, delimiter);
    while (end < text.size() && text[end] != delimiter && text[end] != '\n') ++end;
    cells.push_back(text.substr(0, end));
    goesOn = end < text.size() && text[end] == delimiter;
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return cells;
}

std::string_view bareCell(std::string_view cell) {
  cell = trim(cell);
  return cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"') ? cell.substr(1, cell.size() - 2)
                                                                         : cell;
}

std::vector<std::string_view> valueWordsOf(std::string_view line, const Labels& labels) {
  const bool isPacked =
      !labels.hasIntegers() && bareCell(line).find_first_not_of("01") == std::string_view::npos;
  if (isPacked) line = bareCell(line);
  std::vector<std::string_view> words;
  while (!line.empty()) {
    const std::string_view word = line.substr(0, isPacked ? 1 : line.find_first_of(" \t,;\""));
    if (!word.empty()) words.push_back(word);
    line.remove_prefix(std::max<std::size_t>(word.size(), 1));
  }
  return words;
}

std::vector<std::string> headingsOf(std::span<const std::string_view> cells, const Labels& labels) {
  constexpr std::size_t mostJoined = 16;
  std::vector<std::string> headings;
  for (std::size_t first = 0; first < cells.size(); ++first) {
    std::string& heading =
        headings.emplace_back(labels.isName(cells[first]) && bareCell(cells[first]) == trim(cells[first])
                                  ? std::string(cells[first])
                                  : unquotedCell(cells[first]));
    if (labels.isName(heading) || heading.empty()) continue;
    const auto upTo = [&](std::size_t last) {
      return trim({cells[first].data(), cells[last].data() + cells[last].size()});
    };
    const std::size_t end = std::min(first + mostJoined, cells.size());
    std::size_t last = first + 1;
    while (last < end && !labels.isName(upTo(last))) ++last;
    // So that a message can name an unknown label whole.
    if (last == end && hasOpenBracket(cells[first]) && !trim(cells[first]).starts_with('"'))
      for (last = first + 1; last < end && hasOpenBracket(upTo(last));) ++last;
    if (last == end) continue;
    heading = upTo(last);
    first = last;
  }
  return headings;
}

} // namespace quboc
