#include "frontend/data/values.h"

#include "ir/support/number_array.h"
#include "ir/support/text.h"

namespace quboc {
namespace {

bool isScalar(const Json& value) {
  return value.kind() != Json::Kind::List && value.kind() != Json::Kind::Object;
}

/// Several keys in one, as in "1,2" or "(1, 2)".
void appendParts(std::string_view text, Symbols& symbols, llvm::SmallVectorImpl<Key>& keys) {
  llvm::SmallVector<llvm::StringRef, 4> parts;
  llvm::StringRef(text).trim("()[]").split(parts, ',');
  for (const llvm::StringRef part : parts) keys.push_back(symbols.key(part.trim()));
}

/// The tuples of an object whose keys all hold equally many integers, or null.
SetPtr joinedKeys(const Json& object, Symbols& symbols) {
  std::shared_ptr<Set> tuples;
  for (const Json& key : object.keys()) {
    llvm::SmallVector<Key, 4> parts;
    appendParts(key.text(), symbols, parts);
    if (!tuples) tuples = std::make_shared<Set>(parts.size());
    if (parts.size() < 2 || parts.size() != tuples->arity() ||
        std::any_of(parts.begin(), parts.end(), isString))
      return nullptr;
    tuples->insert(parts.data());
  }
  return tuples;
}

/// Walks nested lists and objects. A list stands for one whole axis, and an object for one key of a tuple.
class EntryWalker {
public:
  EntryWalker(const SourceFile& file, std::string_view name, const IndexSpace& space, bool ofSets,
              Symbols& symbols, llvm::function_ref<void(std::size_t, Datum)> take)
      : file_(file), name_(name), space_(space), ofSets_(ofSets), symbols_(symbols), take_(take) {}

  void walk(const Json& value, std::size_t axis, std::size_t position, std::span<const Key> pending) {
    if (axis == space_.axes.size()) {
      if (!pending.empty())
        file_.fail(value.offset(),
                   fmt::format("this entry has more keys than {} has indices", quoteForMessage(name_)));
      if (value.kind() != Json::Kind::Null || axis == 0) take_(position, {&file_, &value});
      return;
    }
    const Set& set = *space_.axes[axis].set;
    if (pending.size() >= set.arity()) {
      const std::size_t found = set.find(pending.data());
      if (found == Set::absent) {
        std::string hint;
        const std::string absence =
            describeAbsence(space_.axes[axis], pending.first(set.arity()), symbols_, hint);
        file_.fail(keyOffset_, fmt::format("in the data for {}, the key {}", quoteForMessage(name_), absence),
                   hint);
      }
      walk(value, axis + 1, position * set.size() + found, pending.subspan(set.arity()));
    } else if (value.kind() == Json::Kind::Object) {
      for (std::size_t item = 0; item < value.items().size(); ++item)
        walkMember(value, item, axis, position, pending);
    } else if (value.kind() == Json::Kind::List && pending.empty()) {
      walkList(value, axis, position);
    } else {
      file_.fail(value.offset(),
                 fmt::format("{} is indexed by {}, so this must be a list or an object, but it is {}",
                             quoteForMessage(name_), space_.axes[axis].text, value.kindName()));
    }
  }

private:
  void walkMember(const Json& object, std::size_t item, std::size_t axis, std::size_t position,
                  std::span<const Key> pending) {
    const Json &key = object.keys()[item], &value = object.items()[item];
    keyOffset_ = key.offset();
    std::size_t missing = 0;
    for (std::size_t later = axis; later < space_.axes.size(); ++later)
      missing += space_.axes[later].set->arity();
    llvm::SmallVector<Key, 4> keys(pending.begin(), pending.end());
    if (missing > pending.size() + 1 && (isScalar(value) || (ofSets_ && value.kind() == Json::Kind::List))) {
      appendParts(key.text(), symbols_, keys);
    } else {
      keys.push_back(toKey({&file_, &key}, symbols_));
    }
    walk(value, axis, position, keys);
  }

  void walkList(const Json& list, std::size_t axis, std::size_t position) {
    const std::span<const Json> items = list.items();
    // A flat list fills all the remaining axes.
    const bool flat = !ofSets_ && !items.empty() && isScalar(items[0]);
    const std::size_t next = flat ? space_.axes.size() : axis + 1;
    std::size_t count = 1;
    std::vector<std::string> names;
    for (std::size_t filled = axis; filled < next; ++filled) {
      count *= space_.axes[filled].set->size();
      names.emplace_back(space_.axes[filled].text);
    }
    if (items.size() != count)
      file_.fail(list.offset(), fmt::format("{} needs {} here, one for each of {}, but this list has {}",
                                            quoteForMessage(name_), counted(count, "entry", "entries"),
                                            join(names, " x "), items.size()));
    for (std::size_t item = 0; item < count; ++item) {
      if (items[item].kind() == Json::Kind::Null)
        file_.fail(items[item].offset(),
                   fmt::format("entry {} of {} is null", item + 1, quoteForMessage(name_)));
      walk(items[item], next, position * count + item, {});
    }
  }

  const SourceFile& file_;
  std::string_view name_;
  const IndexSpace& space_;
  bool ofSets_;
  Symbols& symbols_;
  llvm::function_ref<void(std::size_t, Datum)> take_;
  std::size_t keyOffset_ = 0;
};

/// Each tuple comes with the offset of its value.
void collectTuples(Datum datum, std::size_t arity, std::vector<Key>& tuple, Symbols& symbols,
                   std::vector<std::pair<std::size_t, std::vector<Key>>>& tuples) {
  if (tuple.size() == arity) return void(tuples.emplace_back(datum.value->offset(), tuple));
  for (std::size_t item = 0; item < datum.value->keys().size(); ++item) {
    tuple.push_back(toKey({datum.file, &datum.value->keys()[item]}, symbols));
    collectTuples({datum.file, &datum.value->items()[item]}, arity, tuple, symbols, tuples);
    tuple.pop_back();
  }
}

} // namespace

Key keyAt(const SourceFile& file, const NumberArray& array, std::size_t index, Symbols& symbols) {
  Number value = array.at(index);
  if (value.isSmall()) [[likely]]
    return value.small();
  const Json entry(std::move(value), array.offsetOf(index));
  return toKey({&file, &entry}, symbols);
}

const NumberArray* arrayThatFills(Datum datum, const IndexSpace& space) {
  const NumberArray* array = datum.value->array();
  const auto sizeOf = [](const IndexSpace::Axis& axis) { return axis.set->size(); };
  return array != nullptr && std::ranges::equal(array->shape(), space.axes, {}, {}, sizeOf) ? array : nullptr;
}

Key toKey(Datum datum, Symbols& symbols) {
  const Json& value = *datum.value;
  if (value.kind() == Json::Kind::Number && value.number().isSmall()) return value.number().small();
  if (value.kind() != Json::Kind::String || value.text().find('\0') != std::string_view::npos)
    datum.file->fail(value.offset(),
                     fmt::format("an index must be an integer or a string, but this is {}",
                                 value.kind() == Json::Kind::Number   ? value.number().decimal()
                                 : value.kind() == Json::Kind::String ? "text with a NUL character"
                                                                      : std::string(value.kindName())));
  return symbols.key(value.text());
}

Set toSet(Datum datum, Symbols& symbols) {
  const JsonChecker json{*datum.file};
  const auto refuseRepeat = [&](std::size_t offset, Tuple member) {
    datum.file->fail(offset, fmt::format("{} is in this set twice", symbols.show(member)));
  };
  if (const NumberArray* array = datum.value->array(); array != nullptr && array->shape().size() == 1) {
    Set set(1);
    for (std::size_t index = 0; index < array->size(); ++index)
      if (const Key key = keyAt(*datum.file, *array, index, symbols); set.insert(&key) != index)
        refuseRepeat(array->offsetOf(index), {&key, 1});
    return set;
  }
  const std::span<const Json> members = json.list(*datum.value);
  const bool tuples = !members.empty() && !members[0].items().empty();
  Set set(tuples ? members[0].items().size() : 1);
  std::vector<Key> tuple;
  for (const Json& member : members) {
    tuple.clear();
    for (const Json& part : tuples ? json.list(member, set.arity()) : std::span(&member, 1))
      tuple.push_back(toKey({datum.file, &part}, symbols));
    if (const std::size_t size = set.size(); set.insert(tuple.data()) != size)
      refuseRepeat(member.offset(), tuple);
  }
  return set;
}

void collectKeys(Datum datum, std::size_t depth, std::size_t levels, Symbols& symbols, Set& keys) {
  const Json& value = *datum.value;
  for (std::size_t item = 0; item < value.items().size(); ++item) {
    if (levels > 1 && value.kind() == Json::Kind::Object && isScalar(value.items()[item])) {
      llvm::SmallVector<Key, 4> parts;
      appendParts(value.keys()[item].text(), symbols, parts);
      if (depth < parts.size()) keys.insert(&parts[depth]);
    } else if (depth > 0) {
      collectKeys({datum.file, &value.items()[item]}, depth - 1, levels - 1, symbols, keys);
    } else {
      const Key key = value.kind() == Json::Kind::List ? static_cast<Key>(item + 1)
                                                       : toKey({datum.file, &value.keys()[item]}, symbols);
      keys.insert(&key);
    }
  }
}

SetPtr nestedKeys(Datum datum, Symbols& symbols, bool inRowOrder) {
  std::size_t depth = 0;
  for (const Json* level = datum.value; !level->keys().empty(); level = level->items().data()) ++depth;
  if (depth < 2) return joinedKeys(*datum.value, symbols);
  auto tuples = std::make_shared<Set>(depth);
  std::vector<Key> tuple;
  std::vector<std::pair<std::size_t, std::vector<Key>>> found;
  collectTuples(datum, depth, tuple, symbols, found);
  if (inRowOrder) std::ranges::stable_sort(found, {}, [](const auto& each) { return each.first; });
  for (const auto& [offset, keys] : found) tuples->insert(keys.data());
  return tuples;
}

void forEachEntry(Datum datum, std::string_view name, const IndexSpace& space, bool ofSets, Symbols& symbols,
                  llvm::function_ref<void(std::size_t, Datum)> take) {
  EntryWalker(*datum.file, name, space, ofSets, symbols, take).walk(*datum.value, 0, 0, {});
}

} // namespace quboc
