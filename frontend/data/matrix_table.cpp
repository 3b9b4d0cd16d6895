#include "frontend/data/matrix_table.h"

#include "frontend/data/header_words.h"
#include "frontend/data/long_table.h"
#include "frontend/data/whole_table.h"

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

/// Whether the first column holds distinct whole numbers, under a header that is not like the next, as "Mon"
/// is like "Tue".
bool couldBeKeys(const DataTable& table) {
  const std::string &corner = table.top()[0].text,
                    &next = table.top()[std::min<std::size_t>(1, table.top().size() - 1)].text;
  const auto isCapital = [](const std::string& text) {
    return text.substr(0, 1) != lowercase(text.substr(0, 1));
  };
  return (corner.size() != next.size() || isCapital(corner) != isCapital(next)) &&
         !hasRepeats(table.body(), 0) && std::ranges::all_of(table.body(), [](const SheetRow& row) {
           return parseInteger(row[0].text).has_value();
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

bool countsUp(std::span<const SheetCell> cells) {
  const std::int64_t first = parseInteger(cells[0].text).value_or(-1);
  return (first == 0 || first == 1) && std::ranges::all_of(cells, [&](const SheetCell& cell) {
           return parseInteger(cell.text) == first + (&cell - cells.data());
         });
}

bool namesSecondSet(std::string_view label, std::span<const KeySlot> slots) {
  return slots[1].set.size() > 1 && namesKeyOf(label, slots[1].set) && !namesKeyOf(label, slots[0].set);
}

MatrixLayout guessMatrixLayout(const DataTable& table, const Declared& param, std::span<const KeySlot> slots,
                               const Surroundings& around, Warnings& layoutWarnings) {
  const Sheet& sheet = table.sheet();
  const SheetRow& top = table.top();
  const SheetRows rows(&top, table.body().size() + 1);
  const auto isText = [](const SheetCell& cell) { return !Sheet::isNumeric(cell); };
  const auto isKeyOf = [&](std::size_t axis) { return slots[axis].holds(top[0].text, around.symbols); };
  const auto warnOfLayout = [&](std::string_view message, const std::string& note) {
    layoutWarnings.push_back(sheet.file.warning(top[0].offset, message, note));
  };
  const std::string setting =
      fmt::format("declare {} with header = true or with header = false", quoteForMessage(param.name));
  const std::optional<bool> stated = sheet.frame ? sheet.frame->hasHeader : param.header;
  if (rows.size() == 1 || (sheet.frame && !sheet.frame->hasHeader))
    return {.hasRowKeys = isText(top[0]) && !sheet.frame};

  // The corner is a label, the key of the first row, or the key of the first column.
  std::optional<bool> isLabel;
  if (top[0].text.empty() || !isText(top[0]) || isKeyOf(0) || isKeyOf(1))
    isLabel = top[0].text.empty();
  else
    isLabel = slots[isText(top.back()) ? 1 : 0].members || namesKeyOf(top[0].text, slots[0].set)
                  ? std::optional(true)
                  : findCornerEvidence(table, around);
  MatrixLayout layout;
  const bool hasTextAlongTop = isText(top.back()) && !top.back().text.empty(),
             hasTextAlongSide = isText(rows.back()[0]);
  layout.hasRowKeys =
      top.size() > 1 && (hasTextAlongSide || isLabel.value_or(false) || (isText(top[0]) && !hasTextAlongTop));
  layout.hasHeader =
      stated.value_or(hasTextAlongTop || isLabel.value_or(!hasTextAlongSide || rows.size() == top.size()));
  if (!stated && !isLabel && !hasTextAlongTop && hasTextAlongSide)
    warnOfLayout(layout.hasHeader ? "this row is read as a header, though it may be data"
                                  : "this row is read as data, though it may be a header",
                 setting);
  const bool isOverOneSet = param.axes[0] == param.axes[1];
  layout.rowsFollowHeader = layout.hasHeader && !layout.hasRowKeys && rows.size() == top.size() + 1 &&
                            (isOverOneSet || (slots[0].members ? isKeyOf(0) : !sheet.frame));
  if (!isLabel && layout.hasHeader && !layout.hasRowKeys && !(isOverOneSet && layout.rowsFollowHeader) &&
      couldBeKeys(table))
    warnOfLayout("the first column is read as values, though it may hold the keys of the rows",
                 "if it does, leave its header empty, or call it by the set");
  layout.isTransposed = layout.hasHeader && layout.hasRowKeys && namesSecondSet(top[0].text, slots) &&
                        !(slots[0].members && !slots[0].holds(top[1].text, around.symbols));
  if (layout.hasHeader && layout.hasRowKeys && rows.size() == top.size() && param.axes[0] == param.axes[1]) {
    llvm::StringSet<> side;
    for (const SheetRow& row : rows.subspan(1)) side.insert(foldCase(row[0].text));
    const auto lone = std::find_if(top.begin() + 1, top.end(), [&](const SheetCell& head) {
      return !side.contains(foldCase(head.text));
    });
    if (lone != top.end())
      layoutWarnings.push_back(
          sheet.file.warning(lone->offset, fmt::format("{} heads a column, but no row of this square matrix",
                                                       quoteForMessage(lone->text))));
  }
  if (slots[0].members || stated || layout.hasHeader || layout.hasRowKeys || rows.size() < 3) return layout;
  // All cells are numbers, and only their pattern can give keys away.
  const auto isCode = [](const SheetCell& cell) { return parseInteger(cell.text) && !integerKey(cell.text); };
  SheetRow side;
  for (const SheetRow& row : rows) side.push_back(row[0]);
  if ((rows.size() != top.size() && top.size() > 2 && countsUp(top)) ||
      (std::ranges::all_of(top, isCode) && !isCode(rows[1][0])))
    warnOfLayout("this row is read as data, though it may be a header", setting);
  else if (rows.size() != top.size() && rows.size() > 3 && countsUp(side))
    warnOfLayout(
        "the first column is read as values, though it may hold the keys of the rows",
        "if it does, add a header with an empty corner; if not, declare the param with header = false");
  return layout;
}

Json readMatrix(const Sheet& sheet, SheetRows rows, const Declared& name, MatrixLayout layout) {
  const SheetRow& top = rows[0];
  const auto [hasHeader, hasRowKeys, rowsFollowHeader, isTransposed] = layout;
  if (isTransposed) {
    std::vector<SheetRow> columns(top.size());
    for (const SheetRow& row : rows)
      for (std::size_t column = 0; column < row.size(); ++column) columns[column].push_back(row[column]);
    return readMatrix(sheet, columns, name, {.hasHeader = true, .hasRowKeys = true});
  }
  Json result(hasRowKeys || rowsFollowHeader ? Json::Kind::Object : Json::Kind::List, top[0].offset);
  const std::size_t firstRow = hasHeader ? 1 : 0, firstColumn = hasRowKeys ? 1 : 0;
  for (const SheetCell* last : {&top.back(), rows.back().data()})
    if ((isTotal(*last) || (top.back().text == "All" && rows.back()[0].text == "All")) &&
        !(sheet.frame && sheet.frame->isForOneName))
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
