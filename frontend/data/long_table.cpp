#include "frontend/data/long_table.h"

#include "frontend/data/header_words.h"
#include "frontend/data/key.h"

namespace quboc {

RowList pointersTo(SheetRows rows) {
  RowList list;
  for (const SheetRow& row : rows) list.push_back(&row);
  return list;
}

std::vector<RowList> groupByColumn(std::span<const SheetRow* const> rows, std::size_t column) {
  llvm::StringMap<std::size_t> numbers;
  std::vector<RowList> groups;
  for (const SheetRow* row : rows) {
    const auto [found, isNew] = numbers.try_emplace((*row)[column].text, groups.size());
    (isNew ? groups.emplace_back() : groups[found->second]).push_back(row);
  }
  return groups;
}

Json cellValue(const Sheet& sheet, const SheetCell& cell, const Declared& param) {
  const bool takesText = param.type == ValueType::Text || param.type >= ValueType::Time;
  if (const std::optional<Key> whole = takesText ? std::nullopt : integerKey(cell.text))
    return {Number(*whole), cell.offset};
  const std::string what = quoteForMessage(param.name);
  sheet.requireFilled(cell, what);
  if (takesText || !Sheet::isNumeric(cell)) return {cell.text, cell.offset};
  Number number = sheet.number(cell, what);
  return param.isUsedAsKey ? Json(std::move(number), cell.text, cell.offset)
                           : Json(std::move(number), cell.offset);
}

Json LongTable::build(SheetRows rows) const {
  if (!keys.empty()) {
    refuseTotal(rows);
    return nest(pointersTo(rows), 0);
  }
  Json list(Json::Kind::List, rows.empty() ? 0 : rows[0][column].offset);
  for (const SheetRow& row : rows) list.append(cellValue(sheet, row[column], param));
  return list;
}

Json LongTable::nest(const RowList& rows, std::size_t depth) const {
  if (depth == keys.size()) {
    const SheetRow& first = *rows[0];
    const auto again = std::find_if(rows.begin() + 1, rows.end(), [&](const SheetRow* row) {
      return !mayRepeat || (*row)[column].text != first[column].text;
    });
    if (again == rows.end()) return cellValue(sheet, first[column], param);
    std::vector<std::string> parts;
    for (const std::size_t key : keys) parts.push_back(first[key].text);
    sheet.fail((**again)[keys[0]],
               fmt::format("the key {} is repeated from {}", quoteForMessage(join(parts, ",")),
                           sheet.placeOf(first[keys[0]])));
  }
  Json object(Json::Kind::Object, rows.empty() ? 0 : (*rows[0])[0].offset);
  for (const RowList& group : groupByColumn(rows, keys[depth])) {
    object.appendKey(sheet.key((*group[0])[keys[depth]]));
    object.append(nest(group, depth + 1));
  }
  return object;
}

void LongTable::refuseTotal(SheetRows rows) const {
  const auto isSummary = [&](const SheetRow& row) {
    const std::string label = lowercase(row[keys[0]].text);
    return isTotal(row[keys[0]]) || label.starts_with("total ") || label == "all" ||
           label.starts_with("all ");
  };
  if (rows.size() < 3 || (!isSummary(rows.front()) && !isSummary(rows.back())) || !isAllNumeric(rows, column))
    return;
  const std::string what = quoteForMessage(param.name);
  Number sum;
  for (const SheetRow& row : rows)
    if (!isSummary(row)) sum += sheet.number(row[column], what);
  for (const SheetRow* row : {&rows.back(), &rows.front()}) {
    // A total of rounded figures is a little off.
    const Number own = sheet.number((*row)[column], what);
    if (isSummary(*row) && !own.isZero() && (sum - own).abs() * 100 <= own.abs())
      sheet.fail((*row)[keys[0]], "this row is the total of the others",
                 "delete it, or rename it if it is an entry");
  }
}

Json LongTable::single(SheetRows rows, const SheetCell& head) const {
  const SheetCell* first = nullptr;
  for (const SheetRow& row : rows) {
    const SheetCell& cell = row[column];
    if (cell.text.empty()) continue;
    if (first == nullptr) first = &cell;
    if (cell.text != first->text)
      sheet.fail(cell, fmt::format("{} has no index, but a second value here", quoteForMessage(param.name)));
  }
  if (first == nullptr) sheet.fail(head, fmt::format("{} has no value", quoteForMessage(param.name)));
  return cellValue(sheet, *first, param);
}

} // namespace quboc
