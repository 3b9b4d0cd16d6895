#include "frontend/data/matrix_table.h"

#include "frontend/data/header_words.h"
#include "frontend/data/long_table.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

/// The header of a matrix. With `isOverOneSet`, a key that differs from one of the first column only in
/// letter case is that one.
std::vector<const SheetCell*> spellAsRowKeys(SheetRows rows, bool isOverOneSet) {
  llvm::StringMap<const SheetCell*> keys;
  for (const SheetRow& row : rows.subspan(1))
    if (isOverOneSet && !keys.try_emplace(foldCase(row[0].text), row.data()).second) isOverOneSet = false;
  std::vector<const SheetCell*> heads;
  for (const SheetCell& head : rows[0]) {
    const auto found = isOverOneSet ? keys.find(foldCase(head.text)) : keys.end();
    heads.push_back(found == keys.end() || found->second == nullptr ? &head
                                                                    : std::exchange(found->second, nullptr));
  }
  return heads;
}

void refuseRepeatedHeads(const Sheet& sheet, std::span<const SheetCell> heads) {
  llvm::StringSet<> seen;
  for (const SheetCell& head : heads)
    if (!seen.insert(head.text).second)
      sheet.fail(head, fmt::format("two columns are headed {}", quoteForMessage(head.text)));
}

/// Whether the cells count up from 0 or 1, as the keys of a matrix would.
bool countsUp(std::span<const SheetCell> cells) {
  const std::int64_t first = parseInteger(cells[0].text).value_or(-1);
  return (first == 0 || first == 1) && std::ranges::all_of(cells, [&](const SheetCell& cell) {
           return parseInteger(cell.text) == first + (&cell - cells.data());
         });
}

Json nestFrameRows(const Sheet& sheet, const Declared& param, std::span<const SheetRow* const> rows,
                   std::size_t depth) {
  const std::size_t index = sheet.frame->indexColumns;
  const SheetRow& first = *rows[0];
  Json result(depth < index || sheet.frame->hasHeader ? Json::Kind::Object : Json::Kind::List,
              first[0].offset);
  if (depth == index) {
    if (rows.size() > 1)
      sheet.fail((*rows[1])[0], fmt::format("this key is repeated from {}", sheet.placeOf(first[0])));
    for (std::size_t column = index; column < first.size(); ++column) {
      if (sheet.frame->hasHeader) result.appendKey(sheet.key(sheet.rows[0][column]));
      result.append(cellValue(sheet, first[column], param));
    }
    return result;
  }
  for (const RowList& group : groupByColumn(rows, depth)) {
    result.appendKey(sheet.key((*group[0])[depth]));
    result.append(nestFrameRows(sheet, param, group, depth + 1));
  }
  return result;
}

} // namespace

MatrixLayout guessMatrixLayout(const Sheet& sheet, SheetRows rows, const Declared& param,
                               std::span<const KeySlot> slots, const Symbols& symbols, Warnings& doubts) {
  const SheetRow& top = rows[0];
  const auto isText = [](const SheetCell& cell) { return !Sheet::isNumeric(cell); };
  const std::optional<bool> stated = sheet.frame ? sheet.frame->hasHeader : param.header;
  MatrixLayout layout;
  layout.hasRowKeys = (top[0].text.empty() && top.size() > 1) || isText(rows.back()[0]) ||
                      (isText(top[0]) && !isText(top.back())) ||
                      (isText(top[0]) && namesKeyOf(top[0].text, slots[0].set));
  layout.hasHeader =
      rows.size() > 1 &&
      stated.value_or(top[0].text.empty() || (isText(top.back()) && !top.back().text.empty()) ||
                      (isText(top[0]) && (!isText(rows.back()[0]) || rows.size() == top.size() ||
                                          namesKeyOf(top[0].text, slots[0].set))));
  // Text in the corner of a square matrix without a header is the key of its first row.
  if (layout.hasHeader && !stated && slots[0].holds(top[0].text, symbols) && isText(rows.back()[0]) &&
      !isText(top.back()))
    layout.hasHeader = false;
  if (sheet.frame && !layout.hasHeader) layout.hasRowKeys = false;
  const bool mayKeyRows = param.axes[0] == param.axes[1] ||
                          (slots[0].members ? slots[0].holds(top[0].text, symbols) : !sheet.frame);
  layout.rowsFollowHeader =
      layout.hasHeader && !layout.hasRowKeys && rows.size() == top.size() + 1 && mayKeyRows;
  if (layout.hasHeader && layout.hasRowKeys && rows.size() == top.size() && param.axes[0] == param.axes[1]) {
    llvm::StringSet<> side;
    for (const SheetRow& row : rows.subspan(1)) side.insert(foldCase(row[0].text));
    const auto lone = std::find_if(top.begin() + 1, top.end(), [&](const SheetCell& head) {
      return !side.contains(foldCase(head.text));
    });
    if (lone != top.end())
      doubts.push_back(
          sheet.file.warning(lone->offset, fmt::format("{} heads a column, but no row of this square matrix",
                                                       quoteForMessage(lone->text))));
  }
  const bool isUnchecked = !slots[0].members && !stated && !layout.hasHeader;
  if (isUnchecked && rows.size() > 2 && top.size() > 2 &&
      (countsUp(std::span(top).subspan(1)) || countsUp(top)) &&
      (layout.hasRowKeys || rows.size() == top.size() + 1))
    doubts.push_back(sheet.file.warning(
        top[0].offset, "this row is read as data, though it may be a header",
        fmt::format("declare {} with header = true or with header = false", quoteForMessage(param.name))));
  return layout;
}

Json readMatrix(const Sheet& sheet, SheetRows rows, const Declared& name, MatrixLayout layout) {
  const SheetRow& top = rows[0];
  const auto [hasHeader, hasRowKeys, rowsFollowHeader] = layout;
  Json result(hasRowKeys || rowsFollowHeader ? Json::Kind::Object : Json::Kind::List, top[0].offset);
  const std::size_t firstRow = hasHeader ? 1 : 0, firstColumn = hasRowKeys ? 1 : 0;
  for (const SheetCell* last : {&top.back(), rows.back().data()})
    if (isTotal(*last) && !(sheet.frame && sheet.frame->isForOneName))
      sheet.fail(*last, "the matrix ends in totals", "delete them, or rename them if they are entries");
  if (hasHeader) refuseRepeatedHeads(sheet, std::span(top).subspan(firstColumn));
  const std::vector<const SheetCell*> heads =
      spellAsRowKeys(rows, hasHeader && hasRowKeys && (name.axes.empty() || name.axes[0] == name.axes[1]));
  llvm::StringSet<> rowKeys;
  for (std::size_t index = firstRow; index < rows.size(); ++index) {
    const SheetRow& row = rows[index];
    Json entries(hasHeader ? Json::Kind::Object : Json::Kind::List, row[0].offset);
    for (std::size_t column = firstColumn; column < row.size(); ++column) {
      if (hasHeader) entries.appendKey(sheet.key(*heads[column]));
      entries.append(cellValue(sheet, row[column], name));
    }
    if (result.kind() == Json::Kind::Object)
      result.appendKey(sheet.key(hasRowKeys ? row[0] : top[index - 1]));
    if (hasRowKeys && !rowKeys.insert(row[0].text).second)
      sheet.fail(row[0], fmt::format("the key {} is repeated", quoteForMessage(row[0].text)));
    result.append(std::move(entries));
  }
  return result;
}

Json readWideFrame(const Sheet& sheet, const Declared& param) {
  const SheetRows body = SheetRows(sheet.rows).subspan(sheet.frame->hasHeader ? 1 : 0);
  if (body.empty()) sheet.fail(sheet.rows[0][0], "the table has a header, but no rows");
  if (sheet.frame->hasHeader)
    refuseRepeatedHeads(sheet, std::span(sheet.rows[0]).subspan(sheet.frame->indexColumns));
  return nestFrameRows(sheet, param, pointersTo(body), 0);
}

} // namespace quboc
