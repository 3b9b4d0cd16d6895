#include "frontend/data/long_table.h"

#include "frontend/data/header_words.h"
#include "support/text.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

LongTable::RowList pointersTo(std::span<const SheetRow> rows) {
  LongTable::RowList list;
  for (const SheetRow& row : rows) list.push_back(&row);
  return list;
}

} // namespace

Json keyOf(const Sheet& sheet, const SheetCell& cell) {
  if (cell.text.empty()) sheet.fail(cell, "a key is missing");
  return {cell.text, cell.offset};
}

Json LongTable::build(std::span<const SheetRow> rows) {
  holdsText = !rows.empty() && std::none_of(rows.begin(), rows.end(), [&](const SheetRow& row) {
    return row[column].text.find_first_of("0123456789") < 2 || Sheet::isNumeric(row[column]);
  });
  if (!keys.empty()) {
    refuseTotal(rows);
    return nest(pointersTo(rows), 0);
  }
  Json list(Json::Kind::List, rows.empty() ? 0 : rows[0][column].offset);
  for (const SheetRow& row : rows) list.append(entry(row));
  return list;
}

Json LongTable::entry(const SheetRow& row) const {
  const SheetCell& cell = row[column];
  return holdsText && !cell.text.empty() ? Json(cell.text, cell.offset)
                                         : Json(sheet.number(cell, what), cell.offset);
}

Json LongTable::nest(const RowList& rows, std::size_t depth) const {
  if (depth == keys.size()) {
    if (rows.size() == 1) return entry(*rows[0]);
    std::vector<std::string> parts;
    for (const std::size_t key : keys) parts.push_back((*rows[0])[key].text);
    const std::uint32_t earlier = sheet.rowNumber((*rows[0])[0]);
    sheet.fail((*rows[1])[keys[0]],
               fmt::format("the key {} is repeated from row {}", quoteForMessage(join(parts, ",")), earlier));
  }
  llvm::StringMap<std::size_t> numbers;
  std::vector<RowList> groups;
  for (const SheetRow* row : rows) {
    const auto [found, isNew] = numbers.try_emplace((*row)[keys[depth]].text, groups.size());
    (isNew ? groups.emplace_back() : groups[found->second]).push_back(row);
  }
  Json object(Json::Kind::Object, rows.empty() ? 0 : (*rows[0])[0].offset);
  for (const RowList& group : groups) {
    object.appendKey(keyOf(sheet, (*group[0])[keys[depth]]));
    object.append(nest(group, depth + 1));
  }
  return object;
}

void LongTable::refuseTotal(std::span<const SheetRow> rows) const {
  if (rows.size() < 3 || holdsText) return;
  const SheetCell& key = rows.back()[keys[0]];
  if (!isTotal(key)) return;
  Number sum;
  for (const SheetRow& row : rows) sum += sheet.number(row[column], what);
  if (sum == sheet.number(rows.back()[column], what) * 2)
    sheet.fail(key, "this row is the total of those above it", "delete it, or rename it if it is an entry");
}

Json scalarOf(const LongTable& table, std::span<const SheetRow> rows, const SheetCell& head) {
  const SheetRow* first = nullptr;
  for (const SheetRow& row : rows) {
    const SheetCell& cell = row[table.column];
    if (cell.text.empty()) continue;
    if (first == nullptr) first = &row;
    if (cell.text != (*first)[table.column].text)
      table.sheet.fail(cell, fmt::format("{} has no index, but a second value here", table.what));
  }
  if (first == nullptr) table.sheet.fail(head, fmt::format("{} has no value", table.what));
  LongTable one = table;
  one.holdsText = !Sheet::isNumeric((*first)[table.column]);
  return one.entry(*first);
}

} // namespace quboc
