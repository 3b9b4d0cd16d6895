// Tables as text: their delimiter, their quotes and their comments.

#include "frontend/data/file_readers.h"

#include "ir/support/input.h"
#include "ir/support/limits.h"
#include "ir/support/text.h"

#include <map>

namespace quboc {
namespace {

constexpr std::size_t mostColumns = limits::tableCells / 10;

/// Reads the cell at `at`, and moves to the delimiter or line end after it. `closed` tells whether its quotes
/// were.
SheetCell readCell(std::string_view text, std::size_t& at, char delimiter, bool& closed) {
  while (at < text.size() && (text[at] == ' ' || (delimiter == ' ' && text[at] == '\t'))) ++at;
  SheetCell cell{{}, at};
  closed = at == text.size() || text[at] != '"';
  for (at += closed ? 0 : 1; !closed && at < text.size(); ++at) {
    if (text[at] != '"')
      cell.text += text[at];
    else if (text.substr(at + 1).starts_with('"'))
      cell.text += text[++at];
    else
      closed = true;
  }
  for (; at < text.size() && text[at] != delimiter && text[at] != '\n' &&
         (delimiter != ' ' || text[at] != '\t');
       ++at)
    cell.text += text[at];
  cell.text = withoutBlanks(cell.text);
  return cell;
}

/// Whether the line begins as a comment does, and as no key is likely to: `# text`, `## text` or `% text`.
bool opensComment(std::string_view line, char delimiter) {
  if (!line.starts_with('#') && !line.starts_with('%')) return false;
  return line.size() == 1 || line[1] == line[0] || line[1] == ' ' || line[1] == '\n' ||
         (line[1] == '\t' && delimiter != '\t');
}

/// Hands each row that is not empty to `take`, with whether it opens a comment, until that returns false.
/// Returns where an unclosed quote opens.
template <typename Take>
std::optional<std::size_t> forEachRow(std::string_view text, std::size_t at, char delimiter, Take take) {
  for (; at < text.size(); ++at) {
    at = std::min(text.find_first_not_of(' ', at), text.size());
    const bool isComment = opensComment(text.substr(at), delimiter);
    // A quote in a comment does not reach into the next line.
    const std::string_view reach = isComment ? text.substr(0, text.find('\n', at)) : text;
    SheetRow row;
    for (bool closed = true;; ++at) {
      row.push_back(readCell(reach, at, delimiter, closed));
      if (!closed && !isComment) return row.back().offset;
      if (at >= text.size() || text[at] == '\n') break;
      if (row.size() > mostColumns) fault("this row has more than {} cells", withThousands(mostColumns));
    }
    if (filledCells(row) > 0 && !take(std::move(row), isComment)) break;
  }
  return {};
}

/// The one that splits the most of the first rows into equally many cells. Decimal commas lose a tie.
char guessDelimiter(const SourceFile& file) {
  const std::string extension = extensionOf(file.name());
  char best = extension == "csv" || extension == "tsv" ? ',' : ' ';
  std::size_t mostRows = 0;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    std::map<std::size_t, std::size_t> widths;
    std::size_t seen = 0;
    forEachRow(file.text(), 0, delimiter, [&](const SheetRow& row, bool isComment) {
      if (isComment) return true;
      if (row.size() > 1 && ++widths[row.size()] > mostRows) {
        mostRows = widths[row.size()];
        best = delimiter;
      }
      return ++seen < 100;
    });
  }
  return best;
}

/// Tells comments from the rows whose first cell merely begins with their mark, such as `#1` or `# of seats`.
class CommentFilter {
public:
  CommentFilter(const SourceFile& file, char delimiter, llvm::function_ref<bool(std::string_view)> namesData)
      : file_(file), delimiter_(delimiter), namesData_(namesData) {}

  Warnings layoutWarnings;

  std::vector<SheetRow> apply(std::vector<SheetRow> rows) {
    const std::size_t marked =
        std::ranges::count_if(rows, [&](const SheetRow& row) { return isMarked(row); });
    if (marked == 0) return rows;
    for (const SheetRow& row : rows)
      if (!isMarked(row) || marked == rows.size()) width_ = std::max(width_, usedWidth(row));
    const std::size_t plain = rows.size() - marked;
    const auto firstPlain = std::ranges::find_if(rows, [&](const SheetRow& row) { return !isMarked(row); });
    // Where the only other row is a header, the marked rows of its width are the table.
    const bool marksAreKeys = plain <= 1 && delimiter_ != ' ' && (plain == 0 || namesAnyData(*firstPlain)) &&
                              (width_ > 1 || !isSurelyComment(rows.back()));
    std::vector<bool> isKept;
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const bool isHeader = row + 1 == firstPlain && plain > 0 && takeAsHeader(*row, *firstPlain);
      const bool isBelowFirst = plain > 0 && row > firstPlain,
                 hasNumbers = std::ranges::any_of(*row, Sheet::isNumeric);
      const bool couldBeRow = usedWidth(*row) == width_ &&
                              (delimiter_ != ' ' || (isBelowFirst && hasNumbers && !isSurelyComment(*row)));
      // A key such as "% fat" is likelier than a comment with the cells of a row.
      const bool isShare = from(*row).starts_with('%') && isBelowFirst && hasNumbers && width_ > 1;
      if (!isMarked(*row) || isHeader ||
          (couldBeRow && (isShare || (marksAreKeys && (plain == 0 || isBelowFirst))))) {
        isKept.push_back(true);
        continue;
      }
      isKept.push_back(!isSurelyComment(*row) &&
                       (couldBeRow || (delimiter_ != ' ' && filledCells(*row) > 1)));
      if (layoutWarnings.empty() && couldBeRow &&
          (isKept.back() ? (isBelowFirst || width_ == 1) && 2 * marked <= rows.size() : hasNumbers))
        layoutWarnings.push_back(
            file_.warning(row->front().offset,
                          isKept.back() ? "this line is read as a row" : "this line is read as a comment",
                          "a comment begins with '# '; put a key that begins with '#' in quotes"));
    }
    std::erase_if(rows, [&](const SheetRow& row) { return !isKept[&row - rows.data()]; });
    return rows;
  }

private:
  static std::size_t usedWidth(const SheetRow& row) {
    std::size_t width = row.size();
    while (width > 0 && row[width - 1].text.empty()) --width;
    return width;
  }
  [[nodiscard]] std::string_view from(const SheetRow& row) const {
    return file_.text().substr(row[0].offset);
  }
  [[nodiscard]] bool isSurelyComment(const SheetRow& row) const {
    return opensComment(from(row), delimiter_);
  }
  [[nodiscard]] bool isMarked(const SheetRow& row) const {
    return from(row).starts_with('#') || isSurelyComment(row);
  }
  [[nodiscard]] bool namesAnyData(const SheetRow& row) const {
    return std::ranges::any_of(row, [&](const SheetCell& cell) { return namesData_(cell.text); });
  }

  /// Takes the mark off the last comment above the table, if that has its width and names its columns.
  bool takeAsHeader(SheetRow& row, const SheetRow& next) const {
    SheetRow header = row;
    header[0].text = withoutBlanks(std::string_view(row[0].text).substr(1));
    if (delimiter_ == ' ' && header[0].text.empty()) header.erase(header.begin());
    const bool headsMatrix = delimiter_ != ' ' && header.size() > 2 && header[1].text == next[0].text;
    if (usedWidth(header) != width_ || namesAnyData(next) || (!namesAnyData(header) && !headsMatrix))
      return false;
    if (!header[0].text.empty() && !namesData_(row[0].text)) row = std::move(header);
    return true;
  }

  const SourceFile& file_;
  char delimiter_;
  llvm::function_ref<bool(std::string_view)> namesData_;
  std::size_t width_ = 0;
};

} // namespace

Sheet readDelimited(const SourceFile& file, llvm::function_ref<bool(std::string_view cell)> namesData) try {
  // Excel's way to state the delimiter.
  const bool stated = file.text().starts_with("sep=") && file.text().size() > 5 && file.text()[5] == '\n';
  const char delimiter = stated ? file.text()[4] : guessDelimiter(file);
  std::vector<SheetRow> rows;
  std::size_t cells = 0;
  const std::optional<std::size_t> unclosed =
      forEachRow(file.text(), stated ? 6 : 0, delimiter, [&](SheetRow row, bool /*isComment*/) {
        checkCellCount(cells += row.size());
        rows.push_back(std::move(row));
        return true;
      });
  if (unclosed) file.fail(*unclosed, "this quote is never closed");
  CommentFilter comments(file, delimiter, namesData);
  Sheet sheet(file, comments.apply(std::move(rows)), delimiter);
  sheet.layoutWarnings = std::move(comments.layoutWarnings);
  sheet.title = stemOf(file.name());
  return sheet;
} catch (const Fault& problem) {
  file.fail(std::size_t{0}, problem.what());
}

} // namespace quboc
