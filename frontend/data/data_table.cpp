#include "frontend/data/data_table.h"

#include "frontend/data/header_words.h"
#include "frontend/data/key_columns.h"
#include "frontend/data/long_table.h"
#include "frontend/data/whole_table.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

bool takesColumn(const Declared& name) {
  return name.kind == Declared::Kind::Param || (name.kind == Declared::Kind::Set && name.axes.empty());
}

/// Whether the rows are numbers, with the same keys along the top and the side. With `orAnyKeys`, an empty
/// corner over text is enough.
bool isKeyedMatrix(SheetRows rows, bool orAnyKeys) {
  const SheetRow& top = rows[0];
  const SheetRows body = rows.subspan(1);
  for (std::size_t column = 1; column < top.size(); ++column)
    if (!isAllNumeric(body, column)) return false;
  if (top.size() < 3 || body.empty()) return false;
  if (orAnyKeys && top[0].text.empty() && !isAllNumeric(body, 0) && !hasRepeats(body, 0)) return true;
  return body.size() + 1 == top.size() && std::all_of(top.begin() + 1, top.end(), [&](const SheetCell& head) {
           return std::ranges::any_of(body, [&](const SheetRow& row) { return row[0].text == head.text; });
         });
}

} // namespace

bool KeySlot::holds(std::string_view text, const Symbols& symbols) const {
  const std::optional<Key> key = members ? symbols.find(text) : std::nullopt;
  return key && members->find(&*key) != Set::absent;
}

DataTable::DataTable(Sheet sheet, const Surroundings& around, const Declared* target)
    : sheet_(std::move(sheet)), around_(around), target_(target), rows_(sheet_.rows) {
  const bool lacksHeader =
      (sheet_.frame && !sheet_.frame->hasHeader) || (target != nullptr && target->header == false);
  if ((target == nullptr && findSettings()) || (!lacksHeader && findHeader())) return;
  skipTitles();
  if (target != nullptr) names_ = {target};
}

void DataTable::giveTo(const Declared& name) {
  columns_.clear();
  names_ = {target_ = &name};
}

/// A title fills one cell of a wider table.
void DataTable::skipTitles() {
  while (!sheet_.frame && rows_.size() > 1 && top().size() > 1 && filledCells(top()) == 1 &&
         !(top().size() == 2 && top()[0].text.empty()))
    rows_ = body();
}

const Declared* DataTable::match(const SheetCell& cell) const {
  const Declared* found = nullptr;
  HeaderMatch best = HeaderMatch::None;
  for (const Declared& each : around_.declared) {
    if (!takesColumn(each)) continue;
    HeaderMatch level = matchHeader(cell.text, each);
    if (each.kind == Declared::Kind::Set && !each.column && sheet_.rows[0].size() == 1 &&
        namesSet(cell.text, each.name))
      level = &each == target_ ? HeaderMatch::Exact : std::max(level, HeaderMatch::Folded);
    if (level > best || (level == HeaderMatch::Exact && &each == target_))
      std::tie(best, found) = std::pair{level, &each};
  }
  return found;
}

const Declared* DataTable::paramAt(std::size_t column) const {
  for (const auto& [name, own] : columns_)
    if (own == column && name->kind == Declared::Kind::Param) return name;
  return nullptr;
}

/// The param that a row such as `capacity,15` sets, or null.
const Declared* DataTable::settingIn(const SheetRow& row) const {
  const Declared* name =
      row.size() > 1 && !row[1].text.empty() && match(row[1]) == nullptr ? match(row[0]) : nullptr;
  const bool isHeader = sheet_.frame && sheet_.frame->hasHeader && &row == sheet_.rows.data();
  return name != nullptr && name->isParam(0) && !isHeader ? name : nullptr;
}

void DataTable::addSettings(SheetRows rows) {
  for (const SheetRow& row : rows) {
    const Declared* name = settingIn(row);
    if (name == nullptr && row.size() > 1 && !row[0].text.empty() && Sheet::isNumeric(row[1]))
      sheet_.layoutWarnings.push_back(sheet_.file.warning(
          row[0].offset, fmt::format("the model does not use the row {}", quoteForMessage(row[0].text))));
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
  // Under a header such as `name,value`, other rows are settings of other models.
  const bool isHeaded = first == rows_.begin() + 1 && top().size() > 1 && folded(top()[1].text) == "value" &&
                        !isAllNumeric(body(), 1) && std::ranges::none_of(body(), [&](const SheetRow& row) {
                          return std::any_of(row.begin() + 1, row.end(),
                                             [&](const SheetCell& cell) { return match(cell) != nullptr; });
                        });
  if (isHeaded && !std::all_of(first, rows_.end(), isSetting)) {
    addSettings(body());
    return true;
  }
  if (first == rows_.end() || first - rows_.begin() > 2 || !std::all_of(first, rows_.end(), isSetting))
    return false;
  // A key such as "Capacity" in the last row of a long table is no setting.
  const auto headsArray = [&](const SheetCell& cell) {
    return match(cell) != nullptr && !match(cell)->axes.empty();
  };
  if (first != rows_.begin() && filledCells(first[-1]) > 1 && std::ranges::any_of(first[-1], headsArray) &&
      folded(first[-1][1].text) != "value")
    return false;
  addSettings(rows_);
  return true;
}

bool DataTable::findHeader() {
  constexpr std::size_t mostTitleRows = 30;
  std::size_t mostMatches = 0, header = 0;
  for (std::size_t index = 0; index < std::min(rows_.size(), sheet_.frame ? 1 : mostTitleRows); ++index) {
    const SheetRow& row = rows_[index];
    if (settingIn(row) != nullptr && Sheet::isNumeric(row[1])) continue;
    // `name,value` may head the settings above the table.
    const SheetRows below = rows_.subspan(index + 1);
    if (!below.empty() && settingIn(below[0]) != nullptr && folded(row[1].text) == "value" &&
        !isAllNumeric(below, 1))
      continue;
    const auto isWanted = [&](const SheetCell& cell) {
      const Declared* name =
          target_ != nullptr && target_->column && matchHeader(cell.text, *target_) != HeaderMatch::None
              ? target_
              : match(cell);
      // A param with two indices in the corner names a matrix, and a set there only labels it.
      const bool labelsMatrix = name != nullptr && &cell == row.data() && row.size() > 1 && !name->column &&
                                ((name->kind == Declared::Kind::Set && name != target_) ||
                                 (name->axes.size() == 2 && !headsValues(rows_.subspan(index), *name)));
      // In a matrix `d`, the key "D" heads a column of it and not the whole.
      if (name != nullptr && isMatrix(*name) && !name->column &&
          isKeyedMatrix(rows_.subspan(index), cell.text != name->name))
        return false;
      return name != nullptr && !labelsMatrix && (target_ == nullptr || name == target_);
    };
    const std::size_t matches =
        std::count_if(row.begin(), row.end(), isWanted) * (filledCells(row) > 1 ? 2 : 1);
    if (matches > mostMatches) std::tie(mostMatches, header) = std::pair{matches, index};
  }
  // A lone name above a wider table is its title.
  if (mostMatches == 0 || (filledCells(rows_[header]) == 1 && header + 1 < rows_.size() &&
                           !rows_[header][0].text.empty() && filledCells(rows_[header + 1]) > 2))
    return false;
  if (target_ == nullptr) addSettings(rows_.first(header));
  rows_ = rows_.subspan(header);
  matchColumns();
  std::size_t width = top().size();
  while (top()[width - 1].text.empty()) --width;
  for (const SheetRow& row : rows_)
    for (const SheetCell& cell : std::span(row).subspan(width))
      if (!cell.text.empty())
        sheet_.fail(cell, "there are more cells than the header has",
                    "a cell that holds the delimiter, such as 1,234, must be in quotes");
  return true;
}

void DataTable::matchColumns() {
  std::vector<const Declared*> heads;
  for (const SheetCell& cell : top()) heads.push_back(match(cell));
  for (const Declared& name : around_.declared) {
    std::vector<std::size_t> bare, withUnit;
    for (std::size_t column = 0; column < heads.size() && takesColumn(name); ++column) {
      const HeaderMatch level = matchHeader(top()[column].text, name);
      // Through the setting `column`, two names can share one.
      if (heads[column] == &name || level == HeaderMatch::Exact ||
          (name.column && level != HeaderMatch::None))
        (level == HeaderMatch::WithUnit ? withUnit : bare).push_back(column);
    }
    const std::vector<std::size_t>& own = bare.empty() ? withUnit : bare;
    const bool isWanted = target_ == nullptr || target_ == &name;
    if (own.size() > 1 && isWanted && name.kind == Declared::Kind::Param &&
        (!bare.empty() || !name.hasDefault))
      sheet_.fail(top()[own[1]], fmt::format("two columns are headed {}", quoteForMessage(name.name)),
                  bare.empty()
                      ? fmt::format("choose one, as in 'with column = {}'", jsonQuoted(top()[own[1]].text))
                      : "");
    if (own.empty() || (bare.empty() && own.size() > 1)) continue;
    columns_[&name] = own[0];
    if (isWanted && !settings_.contains(&name)) names_.push_back(&name);
  }
  // A set that heads the keys of a param is inferred from those.
  if (std::ranges::any_of(names_, [](const Declared* name) { return !name->axes.empty(); }))
    std::erase_if(names_,
                  [](const Declared* name) { return name->kind == Declared::Kind::Set && !name->column; });
}

TableValue DataTable::distinctCells(std::size_t column) {
  keyColumns_.insert(column);
  TableValue result{Json(Json::Kind::List, top()[column].offset), top()[column].text};
  llvm::StringSet<> seen;
  for (const SheetRow& row : body())
    if (!row[column].text.empty() && seen.insert(row[column].text).second)
      result.value.append(sheet_.key(row[column]));
  return result;
}

TableValue DataTable::columnValue(const Declared& name, std::span<const KeySlot> slots) {
  const std::size_t column = columns_.at(&name);
  const SheetCell& head = top()[column];
  if (name.kind == Declared::Kind::Set) {
    if (name.column) return distinctCells(column);
    Json members(Json::Kind::List, head.offset);
    for (const SheetRow& row : body())
      if (!row[column].text.empty()) members.append(sheet_.key(row[column]));
    return {std::move(members), head.text};
  }
  if (name.axes.empty()) return {LongTable{sheet_, name, {}, column}.single(body(), head), head.text};
  if (body().empty()) sheet_.fail(head, "the table has a header, but no rows");
  const KeyColumns keys = findKeyColumns(*this, name, slots, around_);
  if (keys.missing > 0)
    sheet_.fail(top()[0],
                fmt::format("{} needs {}, but the table has {}", quoteForMessage(name.name),
                            counted(keys.columns.size() + keys.missing, "column of keys", "columns of keys"),
                            keys.columns.size()));
  keyColumns_.insert(keys.columns.begin(), keys.columns.end());
  TableValue result{LongTable{sheet_, name, keys.columns, column, keys.mayRepeat}.build(body()), head.text};
  for (const std::size_t key : keys.columns) result.keys.push_back(top()[key].text);
  if (!keys.warning.empty())
    result.layoutWarnings.push_back(sheet_.file.warning(head.offset, keys.warning, keys.mend));
  return result;
}

TableValue DataTable::valueOf(const Declared& name, std::span<const KeySlot> slots) {
  if (const auto found = settings_.find(&name); found != settings_.end())
    return {LongTable{sheet_, name, {}, 1}.single({found->second, 1}, found->second->front())};
  if (columns_.contains(&name)) return columnValue(name, slots);
  if (name.column)
    sheet_.fail(top()[0], fmt::format("no column is headed {}", quoteForMessage(*name.column)),
                describeHeader());
  return readWholeTable(*this, name, slots, around_);
}

void DataTable::warnOfUnusedColumns(Warnings& warnings) const {
  warnings.insert(warnings.end(), sheet_.layoutWarnings.begin(), sheet_.layoutWarnings.end());
  std::vector<std::string> params;
  for (const Declared& each : around_.declared)
    if (each.kind == Declared::Kind::Param) params.emplace_back(each.name);
  std::set<std::size_t> named;
  for (const auto& [name, column] : columns_) named.insert(column);
  for (std::size_t column = 0; column < top().size() && target_ == nullptr && !columns_.empty(); ++column) {
    const SheetCell& head = top()[column];
    if (head.text.empty() || keyColumns_.contains(column)) continue;
    if (released_.contains(column) || !named.contains(column))
      warnings.push_back(sheet_.file.warning(
          head.offset, fmt::format("the model does not use the column {}", quoteForMessage(head.text)),
          released_.contains(column) ? "the keys of this table do not fit the param of that name"
                                     : suggestion(head.text, params)));
  }
}

std::string DataTable::describeHeader() const {
  std::vector<std::string> heads;
  for (const SheetCell& cell : std::span(top()).first(std::min<std::size_t>(top().size(), 8)))
    heads.push_back(quoteForMessage(cell.text));
  return "the first row holds " + join(heads, ", ");
}

} // namespace quboc
