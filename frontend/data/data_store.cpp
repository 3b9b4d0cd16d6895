#include "frontend/data/data_store.h"

#include "frontend/data/graph_reader.h"
#include "frontend/data/header_words.h"
#include "frontend/data/key_columns.h"

namespace quboc {
namespace {

SetPtr partOfTuples(const Set& tuples, std::size_t part) {
  auto keys = std::make_shared<Set>(1);
  for (std::size_t position = 0; position < tuples.size(); ++position)
    for (const std::size_t own : {part, tuples.isUnordered() ? 1 - part : part})
      keys->insert(std::array{tuples.at(position, own)}.data());
  return keys;
}

/// Calls `visit(value, isKey)` for each key and each value that is not a list or an object.
void forEachLeaf(const Json& value, llvm::function_ref<void(const Json&, bool)> visit) {
  if (value.array() != nullptr) return;
  if (value.kind() < Json::Kind::List) return visit(value, false);
  for (const Json& key : value.keys()) visit(key, true);
  for (const Json& item : value.items()) forEachLeaf(item, visit);
}

bool hasLeadingZero(std::string_view text) {
  return text.size() > 1 && text[0] == '0' && std::ranges::all_of(text, isDigit);
}

} // namespace

const Declared* DataStore::findDeclared(std::string_view name) const {
  const auto found = std::ranges::find(files_.around.declared, name, &Declared::name);
  return found == files_.around.declared.end() ? nullptr : &*found;
}

const Declared& DataStore::declared(std::string_view name) const { return *findDeclared(name); }

std::vector<KeySlot> DataStore::slotsOf(const Declared& name, std::span<const SetPtr> sets) const {
  std::vector<KeySlot> slots;
  const std::size_t axes = sets.empty() ? name.axes.size() : sets.size();
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const SetPtr members = sets.empty() ? nullptr : sets[axis];
    const Declared* set = findDeclared(name.axes[axis]);
    const std::size_t arity = members ? members->arity() : axes == 1 && set != nullptr ? set->arity : 1;
    if (arity <= 1) slots.push_back({name.axes[axis], name.indexNames[axis], members});
    for (std::size_t part = 0; arity > 1 && part < arity; ++part)
      slots.push_back({.set = set != nullptr && part < set->partSets.size() ? set->partSets[part] : "",
                       .members = members ? partOfTuples(*members, part) : nullptr});
  }
  // Indices that depend on each other make one set of tuples.
  for (std::size_t axis = 0; axis < slots.size() && slots.size() == name.axes.size(); ++axis)
    std::tie(slots[axis].set, slots[axis].index) = std::pair{name.axes[axis], name.indexNames[axis]};
  return slots;
}

const DataStore::Candidate* DataStore::choose(const Declared& name, std::span<const KeySlot> slots,
                                              Warnings& layoutWarnings, std::vector<DataTable*>& passedOver) {
  const auto found = files_.sources.find(&name);
  if (found == files_.sources.end()) return nullptr;
  const std::vector<Candidate>& all = found->second;
  std::vector<Fit> fits;
  for (const Candidate& source : all) {
    const bool isColumn = source.table != nullptr && !slots.empty() &&
                          source.table->columns().contains(&name) && !source.table->body().empty() &&
                          !(source.isOverriding && all.size() == 1);
    fits.push_back(isColumn ? findKeyColumns(*source.table, name, slots, files_.around).fit : Fit::Good);
  }
  const Fit best = std::ranges::max(fits);
  const Candidate* chosen = nullptr;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (fits[k] != best || best == Fit::Never) {
      if (all[k].table != nullptr && fits[k] < Fit::Unsupported) passedOver.push_back(all[k].table);
      continue;
    }
    if (const Datum datum = all[k].datum; chosen != nullptr)
      layoutWarnings.push_back(
          datum.file->warning(datum ? datum.value->offset() : 0,
                              fmt::format("this replaces the data for {} in {}", quoteForMessage(name.name),
                                          chosen->datum.file->name())));
    chosen = &all[k];
  }
  return chosen;
}

void DataStore::publish(const Warnings& layoutWarnings) {
  for (const Diagnostic& warning : layoutWarnings)
    if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(warning);
}

Datum DataStore::find(std::string_view name, std::span<const SetPtr> sets) {
  const Declared& wanted = declared(name);
  const auto given = files_.sources.find(&wanted);
  if (given == files_.sources.end()) return {};
  const bool hasTable =
      std::ranges::any_of(given->second, [](const Candidate& source) { return source.table != nullptr; });
  const std::vector<KeySlot> slots = hasTable ? slotsOf(wanted, sets) : std::vector<KeySlot>();
  Warnings layoutWarnings;
  std::vector<DataTable*> passedOver;
  const Candidate* source = choose(wanted, slots, layoutWarnings, passedOver);
  publish(layoutWarnings);
  if (std::ranges::count(sets, nullptr) == 0)
    for (DataTable* table : passedOver) table->release(wanted);
  if (source == nullptr) return {};
  Datum datum = source->datum;
  DataOrigin& origin = origins_[wanted.name] = {.file = datum.file->name(),
                                                .isNumbered = files_.numbered.contains(datum.file)};
  if (source->table != nullptr) {
    TableValue read = source->table->valueOf(wanted, slots);
    publish(read.layoutWarnings);
    origin = {datum.file->name(), std::move(read.column), std::move(read.keys), true};
    datum.value = &files_.keep(std::move(read.value));
  } else if (wanted.kind == Declared::Kind::Set ? wanted.axes.empty()
                                                : wanted.kind == Declared::Kind::Param) {
    const bool isForArcs = wanted.kind == Declared::Kind::Set || datum.value->find("directed") != nullptr;
    if (std::optional<Json> arcs =
            isForArcs ? arcsOf(datum, wanted.kind == Declared::Kind::Param) : std::nullopt)
      datum.value = &files_.keep(std::move(*arcs));
  }
  return datum;
}

std::optional<Graph> DataStore::graph(std::string_view name, int threads) {
  const Datum datum = find(name);
  if (datum.file == nullptr) return {};
  if (datum) return toGraph(datum, symbols_, threads, warnings_);
  return readGraphText(files_.takeGraphText(*datum.file), symbols_, threads, warnings_);
}

Datum DataStore::findKeysHeadedBy(std::string_view set) {
  for (DataTable& table : files_.around.tables)
    for (std::size_t column = 0; column < table.top().size(); ++column) {
      if (!namesSet(table.top()[column].text, set) || hasRepeats(table.body(), column) ||
          table.body().empty())
        continue;
      if (const Declared* param = table.paramAt(column)) {
        Warnings ignored;
        std::vector<DataTable*> passedOver;
        if (!files_.sources.contains(param) || param->axes.empty()) continue;
        const Candidate* source = choose(*param, slotsOf(*param, {}), ignored, passedOver);
        if (source != nullptr && source->table == &table) continue;
      }
      TableValue read = table.distinctCells(column);
      origins_[declared(set).name] = {table.sheet().file.name(), std::move(read.column), {}, true};
      return {&table.sheet().file, &files_.keep(std::move(read.value))};
    }
  return {};
}

void DataStore::collectCodes() {
  codes_.emplace();
  for (const Declared& name : files_.around.declared) {
    const std::vector<KeySlot> slots = slotsOf(name, {});
    Warnings ignored;
    std::vector<DataTable*> passedOver;
    const Candidate* source = choose(name, slots, ignored, passedOver);
    if (source == nullptr || (source->table == nullptr && !source->datum)) continue;
    std::optional<TableValue> read;
    try {
      if (source->table != nullptr) read = source->table->valueOf(name, slots);
    } catch (const Error&) {
      // It is reported with the name's own declaration.
      continue;
    }
    const auto addTo = [&](std::span<const std::string_view> owners, std::string_view text) {
      if (text.empty() || (isLetter(text[0]) && !Sheet::isNumeric({std::string(text)})) || integerKey(text))
        return;
      (*codes_)[""].insert(text);
      for (const std::string_view owner : owners)
        (*codes_)[owner.substr(0, owner.find(".nodes"))].insert(text);
    };
    const auto add = [&](std::string_view text) { addTo({&name.name, 1}, text); };
    std::map<Number, std::set<std::string_view>> spellings;
    forEachLeaf(read ? read->value : *source->datum.value, [&](const Json& leaf, bool isKey) {
      const bool isText = leaf.kind() == Json::Kind::String, isCode = hasLeadingZero(leaf.text());
      // Hours and months are padded to two digits, and a longer code that makes up a set is a name.
      if (isKey && !name.axes.empty())
        addTo(name.axes, leaf.text());
      else if (isKey ||
               (isText && (name.kind != Declared::Kind::Param || name.type == ValueType::Text ||
                           (isCode && name.valueSet.empty() && !name.type))) ||
               (isCode && !name.formedSet.empty() && !name.type && leaf.text().size() > 2))
        add(leaf.text());
      else if (name.isUsedAsKey && !name.type && leaf.kind() == Json::Kind::Number &&
               (isCode || leaf.text().empty()))
        spellings[leaf.number()].insert(leaf.text());
    });
    // A column that has both 7 and 007 tells them apart.
    for (const auto& [number, texts] : spellings)
      if (texts.size() > 1) std::ranges::for_each(texts, add);
  }
}

bool DataStore::hasKey(std::string_view name, std::string_view text) {
  if (!codes_) collectCodes();
  return (*codes_)[name].contains(text);
}

const DataOrigin* DataStore::originOf(std::string_view name) const {
  const auto found = origins_.find(name);
  return found == origins_.end() ? nullptr : &found->second;
}

void DataStore::warnOfUnusedColumns() {
  for (const DataTable& table : files_.around.tables) table.warnOfUnusedColumns(warnings_);
}

} // namespace quboc
