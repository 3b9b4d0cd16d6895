#include "frontend/data/sheet.h"

#include "ir/support/limits.h"
#include "ir/support/printed_doubles.h"
#include "ir/support/text.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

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

bool isAllNumeric(SheetRows rows, std::size_t column) {
  return std::ranges::all_of(rows, [&](const SheetRow& row) { return Sheet::isNumeric(row[column]); });
}

bool hasRepeats(SheetRows rows, std::size_t column) {
  llvm::StringSet<> seen;
  return std::ranges::any_of(rows,
                             [&](const SheetRow& row) { return !seen.insert(row[column].text).second; });
}

std::string withoutBlanks(std::string_view text) {
  constexpr std::array<std::string_view, 5> blanks{" ", "\t", "\u00A0", "\u202F", "\u200B"};
  for (std::size_t before = SIZE_MAX; text.size() != before;) {
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return std::string(text);
}

void checkCellCount(std::size_t count) {
  if (count > limits::tableCells)
    fault("this table has more than {} cells", withThousands(limits::tableCells));
}

Sheet::Sheet(const SourceFile& file, std::vector<SheetRow> cells, char delimiter)
    : file(file), rows(std::move(cells)), delimiter_(delimiter) {
  if (rows.empty()) file.fail(std::size_t{0}, "this table is empty");
  std::vector<bool> used;
  for (const SheetRow& row : rows) {
    used.resize(std::max(used.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column)
      used[column] = used[column] || !row[column].text.empty();
  }
  if (std::ranges::count(used, true) == 0) file.fail(std::size_t{0}, "this table is empty");
  checkCellCount(rows.size() * used.size());
  std::vector<bool> showsComma(used.size());
  for (SheetRow& row : rows) {
    if (row.size() < used.size())
      row.resize(used.size(), {{}, std::min(file.text().find('\n', row.back().offset), file.text().size())});
    std::erase_if(row, [&](const SheetCell& cell) { return !used[&cell - row.data()]; });
    for (const SheetCell& cell : row) {
      if (cell.kind != SheetCell::Kind::Text || cell.text.find_first_of(".,") == std::string::npos) continue;
      const bool withPoint = plainNumber(cell.text, '.').has_value(),
                 withComma = plainNumber(cell.text, ',').has_value();
      hasDecimalPoint_ = hasDecimalPoint_ || (withPoint && !withComma);
      hasDecimalComma_ = hasDecimalComma_ || (withComma && !withPoint);
      if (withComma && !withPoint) showsComma[&cell - row.data()] = true;
    }
  }
  // Between commas, a cell such as "1,3" in another column may well be a list.
  for (SheetRow& row : rows)
    for (std::size_t column = 0;
         column < row.size() && hasDecimalComma_ && (delimiter == ',' || delimiter == 0); ++column)
      row[column].borrowsDecimalComma = !showsComma[column];
}

bool Sheet::isNumeric(const SheetCell& cell) {
  return plainNumber(cell.text, '.') || plainNumber(cell.text, ',') || isTruth(cell.text);
}

void Sheet::requireFilled(const SheetCell& cell, std::string_view what) const {
  if (cell.text.empty())
    fail(cell, fmt::format("the cell for {} is empty", what), "fill it in; an empty cell is not taken as 0");
  if (cell.kind == SheetCell::Kind::Unknown)
    fail(cell, fmt::format("the cell for {} has no value, but {}", what, quoteForMessage(cell.text)),
         cell.text.starts_with('=') ? "open the workbook in a spreadsheet and save it, to store the results"
                                    : "");
}

Json Sheet::key(const SheetCell& cell) const {
  if (cell.text.empty()) fail(cell, "a key is missing");
  requireFilled(cell, "a key");
  return {cell.text, cell.offset};
}

Number Sheet::number(const SheetCell& cell, std::string_view what) const try {
  requireFilled(cell, what);
  if (isTruth(cell.text)) return int{cell.text.size() == 4};
  const std::optional<std::string> withPoint = plainNumber(cell.text, '.'),
                                   withComma = plainNumber(cell.text, ',');
  if (!withPoint && !withComma)
    fail(cell, fmt::format("expected a number for {}, but found {}", what, quoteForMessage(cell.text)));
  bool usePoint = withPoint.has_value();
  if (withPoint && withComma && *withPoint != *withComma && cell.kind == SheetCell::Kind::Text) {
    // The other cells may settle it. Failing that, a point is a decimal point, except beside semicolons.
    const bool settled = hasDecimalPoint_ != hasDecimalComma_;
    if (!settled && (hasDecimalComma_ || delimiter_ == ';' || cell.text.find(',') != std::string::npos))
      fail(cell,
           fmt::format("{} is ambiguous: it could be {} or {}", quoteForMessage(cell.text), *withPoint,
                       *withComma),
           "write it without a thousands separator, or with other than three decimals; a code needs type = "
           "text");
    usePoint = !hasDecimalComma_;
    if (cell.borrowsDecimalComma && !std::exchange(hasWarnedOfComma_, true))
      layoutWarnings.push_back(
          file.warning(cell.offset,
                       fmt::format("{} is read as {}, since another column seems to have decimal commas",
                                   quoteForMessage(cell.text), *withComma),
                       "write it without a thousands separator, or with other than three decimals"));
  }
  const std::string& plain = usePoint ? *withPoint : *withComma;
  return valueIn(file, cell.offset, plain, Number::parse(plain).value_or(0));
} catch (const Fault& problem) {
  fail(cell, problem.what());
}

void Sheet::fail(const SheetCell& cell, std::string_view message, const std::string& note) const {
  file.fail(cell.offset, delimiter_ == 0 ? message : fmt::format("{}: {}", placeOf(cell), message), note);
}

std::string Sheet::placeOf(const SheetCell& cell) const {
  return delimiter_ == 0 ? file.subscriptAt(cell.offset)
                         : fmt::format("row {}", file.place(cell.offset).line);
}

} // namespace quboc
