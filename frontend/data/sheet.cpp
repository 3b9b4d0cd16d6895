#include "frontend/data/sheet.h"

#include "support/input.h"
#include "support/limits.h"
#include "support/printed_doubles.h"
#include "support/text.h"

#include <map>

namespace quboc {
namespace {

constexpr std::size_t mostColumns = limits::tableCells / 10;
constexpr std::array<std::string_view, 5> blanks{" ", "\t", "\u00A0", "\u202F", "\u200B"};

std::string withoutBlanks(std::string_view text) {
  for (std::size_t before = SIZE_MAX; text.size() != before;) {
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return std::string(text);
}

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

/// Hands each row that is not empty to `take`, until that returns false. Returns where an unclosed quote
/// opens.
template <typename Take>
std::optional<std::size_t> forEachRow(std::string_view text, std::size_t at, char delimiter, Take take) {
  for (; at < text.size(); ++at) {
    SheetRow row;
    for (bool closed = true;; ++at) {
      row.push_back(readCell(text, at, delimiter, closed));
      if (!closed) return row.back().offset;
      if (at >= text.size() || text[at] == '\n') break;
      if (row.size() > mostColumns) fault("this row has more than {} cells", withThousands(mostColumns));
    }
    if (filledCells(row) > 0 && !take(std::move(row))) break;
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
    forEachRow(file.text(), 0, delimiter, [&](const SheetRow& row) {
      if (row.size() > 1 && ++widths[row.size()] > mostRows) {
        mostRows = widths[row.size()];
        best = delimiter;
      }
      return ++seen < 100;
    });
  }
  return best;
}

/// The cell as a plain number, if it is one with this decimal mark and with any other marks between groups of
/// three.
std::optional<std::string> plainNumber(std::string_view text, char decimalMark) {
  std::string plain;
  for (const std::string_view sign : {"-", "\u2212", "\u2013", "+"}) {
    if (!plain.empty() || !text.starts_with(sign)) continue;
    plain = sign == "+" ? "+" : "-";
    text.remove_prefix(sign.size());
  }
  const std::array<std::string_view, 6> groupMarks{
      decimalMark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2019"};
  for (bool first = true;; first = false) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const std::string_view rest = text.substr(digits);
    const auto* mark = std::find_if(groupMarks.begin(), groupMarks.end(),
                                    [&](std::string_view each) { return rest.starts_with(each); });
    if (first ? mark != groupMarks.end() && (digits == 0 || digits > 3 || text[0] == '0') : digits != 3)
      return {};
    plain += text.substr(0, digits);
    text = rest;
    if (mark == groupMarks.end()) break;
    text.remove_prefix(mark->size());
  }
  if (text.find(groupMarks[0]) != std::string_view::npos) return {};
  plain += text;
  std::replace(plain.begin(), plain.end(), ',', '.');
  try {
    return Number::parse(plain) ? std::optional(plain) : std::nullopt;
  } catch (const Fault&) {
    // A number past the limits, which is reported where it is used.
    return plain;
  }
}

bool isTruth(std::string_view text) {
  return equalsIgnoringCase(text, "true") || equalsIgnoringCase(text, "false");
}

} // namespace

std::size_t filledCells(const SheetRow& row) {
  return std::count_if(row.begin(), row.end(), [](const SheetCell& cell) { return !cell.text.empty(); });
}

Sheet::Sheet(const SourceFile& file) : file(file) {
  // Excel's way to state the delimiter.
  const bool stated = file.text().starts_with("sep=") && file.text().size() > 5 && file.text()[5] == '\n';
  delimiter_ = stated ? file.text()[4] : guessDelimiter(file);
  std::vector<bool> used;
  std::size_t cells = 0;
  const auto checkSize = [](std::size_t count) {
    if (count > limits::tableCells)
      fault("this table has more than {} cells", withThousands(limits::tableCells));
  };
  const std::optional<std::size_t> unclosed =
      forEachRow(file.text(), stated ? 6 : 0, delimiter_, [&](SheetRow row) {
        used.resize(std::max(used.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column)
          used[column] = used[column] || !row[column].text.empty();
        checkSize(cells += row.size());
        rows.push_back(std::move(row));
        return true;
      });
  if (unclosed) file.fail(*unclosed, "this quote is never closed");
  if (rows.empty()) file.fail(std::size_t{0}, "this table is empty");
  checkSize(rows.size() * used.size());
  for (SheetRow& row : rows) {
    row.resize(used.size(), {{}, std::min(file.text().find('\n', row.back().offset), file.text().size())});
    std::erase_if(row, [&](const SheetCell& cell) { return !used[&cell - row.data()]; });
    for (const SheetCell& cell : row) {
      if (cell.text.find_first_of(".,") == std::string::npos) continue;
      const bool withPoint = plainNumber(cell.text, '.').has_value(),
                 withComma = plainNumber(cell.text, ',').has_value();
      hasDecimalPoint_ = hasDecimalPoint_ || (withPoint && !withComma);
      hasDecimalComma_ = hasDecimalComma_ || (withComma && !withPoint);
    }
  }
}

bool Sheet::isNumeric(const SheetCell& cell) {
  return plainNumber(cell.text, '.') || plainNumber(cell.text, ',') || isTruth(cell.text);
}

Number Sheet::number(const SheetCell& cell, std::string_view what) const try {
  if (cell.text.empty())
    fail(cell, fmt::format("the cell for {} is empty", what), "fill it in; an empty cell is not taken as 0");
  if (isTruth(cell.text)) return int{cell.text.size() == 4};
  const std::optional<std::string> withPoint = plainNumber(cell.text, '.'),
                                   withComma = plainNumber(cell.text, ',');
  if (!withPoint && !withComma)
    fail(cell, fmt::format("expected a number for {}, but found {}", what, quoteForMessage(cell.text)));
  bool usePoint = withPoint.has_value();
  if (withPoint && withComma && *withPoint != *withComma) {
    // The other cells may settle it. Failing that, a point is a decimal point, except beside semicolons.
    const bool settled = hasDecimalPoint_ != hasDecimalComma_;
    if (!settled && (hasDecimalComma_ || delimiter_ == ';' || cell.text.find(',') != std::string::npos))
      fail(cell,
           fmt::format("{} is ambiguous: it could be {} or {}", quoteForMessage(cell.text), *withPoint,
                       *withComma),
           "write it without a thousands separator, or with other than three decimals");
    usePoint = !hasDecimalComma_;
  }
  const std::string& plain = usePoint ? *withPoint : *withComma;
  return valueIn(file, cell.offset, plain, Number::parse(plain).value_or(0));
} catch (const Fault& problem) {
  fail(cell, problem.what());
}

void Sheet::fail(const SheetCell& cell, std::string_view message, const std::string& note) const {
  file.fail(cell.offset, fmt::format("row {}: {}", rowNumber(cell), message), note);
}

} // namespace quboc
