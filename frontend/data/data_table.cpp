#include "frontend/data/data_table.h"

#include "frontend/data/header_words.h"
#include "frontend/data/long_table.h"
#include "support/text.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

bool isAllNumeric(std::span<const SheetRow> rows, std::size_t column) {
  return std::all_of(rows.begin(), rows.end(),
                     [&](const SheetRow& row) { return Sheet::isNumeric(row[column]); });
}

/// Whether the first row has text over a column of numbers.
bool hasTextOverNumbers(std::span<const SheetRow> rows) {
  for (std::size_t column = 0; column < rows[0].size() && rows.size() > 1; ++column)
    if (!Sheet::isNumeric(rows[0][column]) && isAllNumeric(rows.subspan(1), column)) return true;
  return false;
}

bool hasRepeats(std::span<const SheetRow> rows, std::size_t column) {
  llvm::StringMap<bool> seen;
  return std::any_of(rows.begin(), rows.end(),
                     [&](const SheetRow& row) { return !seen.try_emplace(row[column].text).second; });
}

} // namespace

DataTable::DataTable(const SourceFile& file, std::span<const Declared> declared, const Declared* target)
    : sheet_(file), declared_(declared), rows_(sheet_.rows) {
  if ((target == nullptr && findSettings()) || findHeader(target)) return;
  // A title fills one cell of a wider table.
  while (rows_.size() > 1 && rows_[0].size() > 1 && filledCells(rows_[0]) == 1 && filledCells(rows_[1]) > 0 &&
         !(rows_[0].size() == 2 && rows_[0][0].text.empty()))
    rows_ = rows_.subspan(1);
  if (target != nullptr) names_ = {target};
}

const Declared* DataTable::match(const SheetCell& cell) const {
  const Declared* found = nullptr;
  for (const Declared& each : declared_) {
    if (each.kind != Declared::Kind::Param && (each.kind != Declared::Kind::Set || !each.axes.empty()))
      continue;
    if (each.name == cell.text) return &each;
    const bool isSet = each.kind == Declared::Kind::Set && sheet_.rows[0].size() == 1;
    if (found == nullptr && (isSet ? namesSet(cell.text, each.name) : folded(each.name) == folded(cell.text)))
      found = &each;
  }
  return found;
}

/// The param that a row such as `capacity,15` sets, or null.
const Declared* DataTable::settingIn(const SheetRow& row) const {
  const Declared* name =
      row.size() > 1 && !row[1].text.empty() && match(row[1]) == nullptr ? match(row[0]) : nullptr;
  return name != nullptr && name->kind == Declared::Kind::Param && name->axes.empty() ? name : nullptr;
}

void DataTable::addSettings(Rows rows) {
  for (const SheetRow& row : rows) {
    const Declared* name = settingIn(row);
    if (name == nullptr) continue;
    if (!settings_.try_emplace(name, &row).second)
      sheet_.fail(row[0], quoteForMessage(row[0].text) + " is set twice");
    if (row.size() > 2 && Sheet::isNumeric(row[2]))
      sheet_.fail(row[2], "a name takes one value, and this is a second");
    names_.push_back(name);
  }
}

bool DataTable::findSettings() {
  const auto isSetting = [&](const SheetRow& row) { return settingIn(row) != nullptr; };
  const auto first = std::find_if(rows_.begin(), rows_.end(), isSetting);
  if (first == rows_.end() || first - rows_.begin() > 2 || !std::all_of(first, rows_.end(), isSetting))
    return false;
  addSettings(rows_);
  return true;
}

bool DataTable::findHeader(const Declared* target) {
  constexpr std::size_t mostTitleRows = 30;
  std::size_t mostMatches = 0, header = 0;
  for (std::size_t index = 0; index < std::min(rows_.size(), mostTitleRows); ++index) {
    const SheetRow& row = rows_[index];
    if (settingIn(row) != nullptr && Sheet::isNumeric(row[1])) continue;
    const auto isWanted = [&](const SheetCell& cell) {
      const Declared* name = match(cell);
      // A param with two indices in the corner names a matrix, and a set there only labels it.
      const bool labelsMatrix =
          name != nullptr && &cell == row.data() && row.size() > 1 &&
          ((name->kind == Declared::Kind::Set && name != target) || name->axes.size() == 2);
      return name != nullptr && !labelsMatrix && (target == nullptr || name == target);
    };
    const std::size_t matches =
        std::count_if(row.begin(), row.end(), isWanted) * (filledCells(row) > 1 ? 2 : 1);
    if (matches > mostMatches) std::tie(mostMatches, header) = std::pair{matches, index};
  }
  // A lone name above a wider table is its title.
  if (mostMatches == 0 || (filledCells(rows_[header]) == 1 && header + 1 < rows_.size() &&
                           !rows_[header][0].text.empty() && filledCells(rows_[header + 1]) > 2))
    return false;
  if (target == nullptr) addSettings(rows_.first(header));
  rows_ = rows_.subspan(header);
  for (const SheetCell& cell : rows_[0]) {
    const Declared* name = heads_.emplace_back(match(cell));
    used_.push_back(name != nullptr || target != nullptr);
    if (name == nullptr || (target != nullptr && name != target)) continue;
    const bool repeated = std::find(names_.begin(), names_.end(), name) != names_.end();
    if (repeated && name->kind == Declared::Kind::Param)
      sheet_.fail(cell, fmt::format("two columns are headed {}", quoteForMessage(name->name)));
    if (!repeated) names_.push_back(name);
  }
  // A set that heads the keys of a param is inferred from those.
  if (std::any_of(names_.begin(), names_.end(), [](const Declared* name) { return !name->axes.empty(); }))
    std::erase_if(names_, [](const Declared* name) { return name->kind == Declared::Kind::Set; });
  const std::size_t width =
      rows_[0].rend() - std::find_if(rows_[0].rbegin(), rows_[0].rend(),
                                     [](const SheetCell& cell) { return !cell.text.empty(); });
  for (const SheetRow& row : rows_)
    for (const SheetCell& cell : std::span(row).subspan(width))
      if (!cell.text.empty())
        sheet_.fail(cell, "there are more cells than the header has",
                    "a cell that holds the delimiter, such as 1,234, must be in quotes");
  return true;
}

std::vector<std::size_t> DataTable::keyColumns(const Declared& name, std::size_t arity) {
  const SheetRow& header = rows_[0];
  std::vector<std::size_t> free;
  for (std::size_t column = 0; column < header.size(); ++column)
    if ((heads_[column] == nullptr || heads_[column]->kind == Declared::Kind::Set) &&
        std::any_of(rows_.begin(), rows_.end(),
                    [&](const SheetRow& row) { return !row[column].text.empty(); }))
      free.push_back(column);
  // pandas writes its row numbers first, under no header.
  if (free.size() > std::max(arity, name.axes.size()) && header[free[0]].text.empty())
    free.erase(free.begin());
  const auto isValue = [](const Declared* head) {
    return head != nullptr && head->kind == Declared::Kind::Param;
  };
  const std::size_t firstValue = std::find_if(heads_.begin(), heads_.end(), isValue) - heads_.begin();
  const std::size_t leading = std::lower_bound(free.begin(), free.end(), firstValue) - free.begin();
  const Rows body = rows_.subspan(1);
  const auto namesAxis = [&](std::size_t column, std::size_t axis) {
    return namesSet(header[column].text, name.axes[axis]);
  };
  if (arity == 0) {
    const bool pairs = name.axes.size() == 1 && leading == 2 && !namesAxis(free[0], 0) &&
                       !namesAxis(free[1], 0) &&
                       (hasRepeats(body, free[0]) ||
                        (namesFirstEnd(header[free[0]].text) && namesSecondEnd(header[free[1]].text)));
    arity = pairs ? 2 : name.axes.size();
  }
  if (arity == 1 && leading == 0 &&
      (free.empty() ||
       (isAllNumeric(body, free[0]) && !namesAxis(free[0], 0) && !namesKey(header[free[0]].text))))
    return {};
  if (free.size() < arity)
    sheet_.fail(header[0], fmt::format("{} needs {}, but the table has {}", quoteForMessage(name.name),
                                       counted(arity, "column of keys", "columns of keys"), free.size()));
  // A column that is headed by the name of its set goes to that index, and the others fill the rest in order.
  std::vector<std::size_t> keys(arity, SIZE_MAX);
  for (std::size_t axis = 0; axis < arity && arity == name.axes.size(); ++axis) {
    const auto found =
        std::find_if(free.begin(), free.end(), [&](std::size_t column) { return namesAxis(column, axis); });
    if (found == free.end()) continue;
    keys[axis] = *found;
    free.erase(found);
  }
  auto next = free.begin();
  for (std::size_t& column : keys)
    if (column == SIZE_MAX) column = *next++;
  for (const std::size_t column : keys) used_[column] = true;
  return keys;
}

Json DataTable::columnValue(const Declared& name, std::size_t arity) {
  const std::size_t column = std::find(heads_.begin(), heads_.end(), &name) - heads_.begin();
  const Rows body = rows_.subspan(1);
  if (name.kind == Declared::Kind::Set) {
    Json members(Json::Kind::List, rows_[0][column].offset);
    for (const SheetRow& row : body)
      if (!row[column].text.empty()) members.append(keyOf(sheet_, row[column]));
    return members;
  }
  if (name.axes.empty())
    return scalarOf({sheet_, {}, column, quoteForMessage(name.name)}, body, rows_[0][column]);
  if (body.empty()) sheet_.fail(rows_[0][column], "the table has a header, but no rows");
  return LongTable{sheet_, keyColumns(name, arity), column, quoteForMessage(name.name)}.build(body);
}

/// The header of a matrix. With `isOverOneSet`, a key that differs from one of the first column only in
/// letter case is that one.
static std::vector<const SheetCell*> spellAsRowKeys(std::span<const SheetRow> rows, bool isOverOneSet) {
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

Json DataTable::matrix(Rows rows, const Declared& name) const {
  const SheetRow& top = rows[0];
  const auto isText = [](const SheetCell& cell) { return !Sheet::isNumeric(cell); };
  const bool hasRowKeys = (top[0].text.empty() && top.size() > 1) || isText(rows.back()[0]) ||
                          (isText(top[0]) && !isText(top.back()));
  const bool hasHeader =
      rows.size() > 1 && (top[0].text.empty() || (isText(top.back()) && !top.back().text.empty()) ||
                          (isText(top[0]) && (!isText(rows.back()[0]) || rows.size() == top.size())));
  Json result(hasRowKeys || (hasHeader && rows.size() == top.size() + 1) ? Json::Kind::Object
                                                                         : Json::Kind::List,
              top[0].offset);
  const std::size_t firstRow = hasHeader ? 1 : 0, firstColumn = hasRowKeys ? 1 : 0;
  for (const SheetCell* last : {&top.back(), rows.back().data()})
    if (isTotal(*last))
      sheet_.fail(*last, "the matrix ends in totals", "delete them, or rename them if they are entries");
  llvm::StringMap<bool> rowKeys, columnKeys;
  for (std::size_t column = firstColumn; hasHeader && column < top.size(); ++column)
    if (!columnKeys.try_emplace(top[column].text).second)
      sheet_.fail(top[column], fmt::format("two columns are headed {}", quoteForMessage(top[column].text)));
  const std::vector<const SheetCell*> heads =
      spellAsRowKeys(rows, hasHeader && hasRowKeys && name.axes[0] == name.axes[1]);
  for (std::size_t index = firstRow; index < rows.size(); ++index) {
    const SheetRow& row = rows[index];
    Json entries(hasHeader ? Json::Kind::Object : Json::Kind::List, row[0].offset);
    for (std::size_t column = firstColumn; column < row.size(); ++column) {
      if (hasHeader) entries.appendKey(keyOf(sheet_, *heads[column]));
      entries.append(Json(sheet_.number(row[column], quoteForMessage(name.name)), row[column].offset));
    }
    // A square matrix with a header alone has its rows in the order of its columns.
    if (result.kind() == Json::Kind::Object)
      result.appendKey(keyOf(sheet_, hasRowKeys ? row[0] : top[index - 1]));
    if (hasRowKeys && !rowKeys.try_emplace(row[0].text).second)
      sheet_.fail(row[0], fmt::format("the key {} is repeated", quoteForMessage(row[0].text)));
    result.append(std::move(entries));
  }
  return result;
}

Json DataTable::members(const Declared& name) const {
  const SheetRow& top = rows_[0];
  const bool hasHeader =
      namesSet(top[0].text, name.name) || hasTextOverNumbers(rows_) ||
      (top.size() == 1 ? namesKey(top[0].text) : namesFirstEnd(top[0].text) && namesSecondEnd(top[1].text));
  Json list(Json::Kind::List, top[0].offset);
  for (const SheetRow& row : rows_.subspan(hasHeader ? 1 : 0)) {
    Json tuple(Json::Kind::List, row[0].offset);
    for (const SheetCell& cell : row) tuple.append(keyOf(sheet_, cell));
    list.append(row.size() == 1 ? keyOf(sheet_, row[0]) : std::move(tuple));
  }
  return list;
}

Json DataTable::edges() {
  const SheetRow& top = rows_[0];
  const auto columnOf = [&](auto names) {
    return static_cast<std::size_t>(
        std::find_if(top.begin(), top.end(), [&](const SheetCell& cell) { return names(cell.text); }) -
        top.begin());
  };
  std::size_t from = columnOf(namesFirstEnd), to = columnOf(namesSecondEnd);
  std::size_t weight = columnOf(namesWeight);
  const bool named = from < top.size() && to < top.size();
  // pandas writes its row numbers first, under no header.
  const std::size_t first = top[0].text.empty() ? 1 : 0, width = top.size() - first;
  if (!named && width != 2 && width != 3)
    sheet_.fail(top[0], "a table of edges has two columns, or three with the weights",
                "or head them source, target and weight");
  if (!named)
    std::tie(from, to, weight) = std::tuple{first, first + 1, first + 2};
  else if (weight == top.size() && width == 3 && from + to == 2 * first + 1)
    weight = first + 2;
  const bool hasHeader = named || first > 0 || hasTextOverNumbers(rows_);
  const auto recurs = [&](const SheetRow& row) {
    return std::any_of(row.begin(), row.end(), [&](const SheetCell& cell) {
      return cell.text == top[from].text || cell.text == top[to].text;
    });
  };
  if (!hasHeader && rows_.size() > 1 && !Sheet::isNumeric(top[from]) &&
      std::none_of(rows_.begin() + 1, rows_.end(), recurs))
    doubts_.push_back(sheet_.file.warning(top[0].offset,
                                          "this row is read as an edge, though its nodes appear nowhere else",
                                          "if it is a header, write it as source,target"));
  Json list(Json::Kind::List, top[0].offset);
  for (const SheetRow& row : rows_.subspan(hasHeader ? 1 : 0)) {
    Json edge(Json::Kind::List, row[0].offset);
    edge.append(keyOf(sheet_, row[from]));
    edge.append(keyOf(sheet_, row[to]));
    if (weight < row.size()) edge.append(Json(sheet_.number(row[weight], "the weight"), row[weight].offset));
    list.append(std::move(edge));
  }
  return list;
}

/// Three columns for a param with two indices can be two keys and a value, or a narrow matrix.
bool DataTable::isLongTable(Rows body, bool setsAreKnown) const {
  const SheetRow& top = rows_[0];
  const bool hasHeader = body.size() < rows_.size();
  if (top.size() != 3 || top[0].text.empty()) return false;
  if (!Sheet::isNumeric(body[0][1])) return true;
  if (hasHeader && (hasRepeats(body, 0) || (namesFirstEnd(top[0].text) && namesSecondEnd(top[1].text))))
    return true;
  // Known sets expose a wrong reading, and so does a shape that only a matrix is likely to have.
  if (!setsAreKnown && isAllNumeric(body, 0) && body.size() != 3 && (hasHeader || hasRepeats(body, 0)))
    sheet_.fail(top[0], "this could be two keys and a value, or a matrix",
                "head the values by the param's name, or leave the corner of a matrix empty");
  return false;
}

Json DataTable::unnamedValue(const Declared& name, std::size_t arity) {
  if (name.kind == Declared::Kind::Graph) return edges();
  if (name.kind != Declared::Kind::Param && name.axes.empty()) return members(name);
  if (name.kind != Declared::Kind::Param)
    sheet_.fail(rows_[0][0], "an array of sets comes from JSON, not from a table");
  const bool setsAreKnown = arity > 0;
  arity = std::max(arity, name.axes.size());
  const std::size_t width = rows_[0].size();
  const bool hasHeader =
      rows_.size() > 1 && !rows_[0].back().text.empty() && !Sheet::isNumeric(rows_[0].back());
  const Rows body = rows_.subspan(hasHeader ? 1 : 0);
  if (arity == 0 && width == 1)
    return scalarOf({sheet_, {}, 0, quoteForMessage(name.name)}, body, rows_[0][0]);
  if (arity == 2 && name.axes.size() == 2 && !isLongTable(body, setsAreKnown)) return matrix(rows_, name);
  if (arity == 1 && rows_.size() == 1 && Sheet::isNumeric(rows_[0][0])) {
    Json list(Json::Kind::List, rows_[0][0].offset);
    for (const SheetCell& cell : rows_[0])
      list.append(Json(sheet_.number(cell, quoteForMessage(name.name)), cell.offset));
    return list;
  }
  if (width != 1 && width != arity + 1)
    sheet_.fail(rows_[0][0], fmt::format("no column is headed {}", quoteForMessage(name.name)),
                describeHeader());
  std::vector<std::size_t> keys;
  while (keys.size() + 1 < width) keys.push_back(keys.size());
  return LongTable{sheet_, keys, width - 1, quoteForMessage(name.name)}.build(body);
}

Json DataTable::valueOf(const Declared& name, std::size_t arity) {
  if (const auto found = settings_.find(&name); found != settings_.end())
    return scalarOf({sheet_, {}, 1, quoteForMessage(name.name)}, {found->second, 1}, found->second->front());
  return heads_.empty() ? unnamedValue(name, arity) : columnValue(name, arity);
}

void DataTable::warnOfUnusedColumns(Warnings& warnings) const {
  warnings.insert(warnings.end(), doubts_.begin(), doubts_.end());
  std::vector<std::string> params;
  for (const Declared& each : declared_)
    if (each.kind == Declared::Kind::Param) params.emplace_back(each.name);
  for (std::size_t column = 0; column < used_.size(); ++column)
    if (const SheetCell& head = rows_[0][column]; !used_[column] && !head.text.empty())
      warnings.push_back(sheet_.file.warning(
          head.offset, fmt::format("the model does not use the column {}", quoteForMessage(head.text)),
          suggestion(head.text, params)));
}

std::string DataTable::describeHeader() const {
  std::vector<std::string> heads;
  for (const SheetCell& cell : std::span(rows_[0]).first(std::min<std::size_t>(rows_[0].size(), 8)))
    heads.push_back(quoteForMessage(cell.text));
  return "the first row holds " + join(heads, ", ");
}

} // namespace quboc
