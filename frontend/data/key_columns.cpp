// Tells keys from values. The evidence for a column of keys is, from the strongest down: its header, the
// members of the set, the other tables, and its place.

#include "frontend/data/key_columns.h"

#include "frontend/data/header_words.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

/// Evidence is taken from the first rows. Every row is checked once the columns are chosen.
SheetRows firstRows(SheetRows rows) { return rows.first(std::min<std::size_t>(rows.size(), 1000)); }

template <typename Test> double shareOf(SheetRows rows, std::size_t column, Test test) {
  rows = firstRows(rows);
  const auto count = std::ranges::count_if(rows, [&](const SheetRow& row) { return test(row[column]); });
  return static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(rows.size(), 1));
}

class KeyFinder {
public:
  KeyFinder(const DataTable& table, const Declared& param, std::span<const KeySlot> slots,
            const Surroundings& around)
      : table_(table), param_(param), slots_(slots.begin(), slots.end()), around_(around),
        body_(table.body()), own_(table.columns().at(&param)) {
    for (const auto& [name, column] : table.columns())
      if (name != &param && name->kind == Declared::Kind::Param && !name->axes.empty())
        (name->axes == param.axes ? peers_ : strangers_).push_back(name);
    listFreeColumns();
    const std::size_t levels = table.sheet().frame ? table.sheet().frame->indexColumns : 0;
    const bool indexHoldsTuples = levels > 1 && free_.size() == levels && slots_.size() == 1 &&
                                  !slots_[0].members && table.sheet().frame->isForOneName;
    if (indexHoldsTuples || holdsPairs()) slots_.assign(indexHoldsTuples ? levels : 2, {});
  }

  KeyColumns find() {
    KeyColumns result{.columns = assign(), .mayRepeat = !strangers_.empty()};
    result.missing = std::erase(result.columns, none);
    if (slots_.size() == 1 && seemsKeyless() &&
        (result.missing > 0 || !isEvident(result.columns[0], slots_[0])))
      result = {};
    rate(result);
    if (hasSparedIds_ && slots_.size() == 1 &&
        (result.columns.empty() || (isAllNumeric(body_, result.columns[0]) && !isNamed_ &&
                                    !namesSomeKey(result.columns[0], slots_[0])))) {
      result.warning = "the first column has no header, so it is taken for row numbers and not for the keys";
      result.mend = "if it holds the keys, give it a header, as with rename_axis('id') in pandas";
    }
    if (const std::size_t rival = rivalOf(result.columns); rival != none) {
      result.warning = fmt::format("the keys are taken from the column {}, though {} would fit too",
                                   quoteForMessage(head(result.columns[0])), quoteForMessage(head(rival)));
      result.mend = fmt::format("head the column of keys by the set's name, {}", slots_[0].set);
    }
    return result;
  }

private:
  static constexpr std::size_t none = SIZE_MAX;

  [[nodiscard]] const std::string& head(std::size_t column) const { return table_.top()[column].text; }

  void listFreeColumns() {
    std::size_t firstValue = none;
    for (std::size_t column = 0; column < table_.top().size(); ++column)
      if (table_.paramAt(column) != nullptr)
        firstValue = std::min(firstValue, column);
      else if (std::ranges::any_of(body_, [&](const SheetRow& row) { return !row[column].text.empty(); }))
        free_.push_back(column);
    // pandas writes its row numbers first, under no header.
    const bool numbersRows = !free_.empty() && (head(free_[0]).empty() || head(free_[0]) == "Unnamed: 0") &&
                             isAllNumeric(body_, free_[0]);
    const auto isNamed = [&](const Declared* other) {
      return namesSlot(table_.columns().at(other), slots_[0]);
    };
    if (numbersRows && (free_.size() > slots_.size() || std::ranges::any_of(strangers_, isNamed))) {
      hasSparedIds_ = std::ranges::any_of(body_, [&](const SheetRow& row) {
        return static_cast<std::size_t>(parseInteger(row[free_[0]].text).value_or(-1)) > body_.size();
      });
      free_.erase(free_.begin());
    }
    leading_ = std::ranges::lower_bound(free_, firstValue) - free_.begin();
  }

  /// Whether a set that is still to be inferred is one of pairs.
  [[nodiscard]] bool holdsPairs() const {
    if (slots_.size() != 1 || slots_[0].members || free_.size() < 2 ||
        std::ranges::any_of(free_,
                            [&](std::size_t column) { return namesKeyOf(head(column), slots_[0].set); }))
      return false;
    const auto [from, to] = ends();
    if (to != none && namesSecondEnd(head(to)))
      return leading_ == 2 || free_.size() == 2 || hasRepeats(body_, free_[0]);
    return leading_ == 2 && hasRepeats(body_, free_[0]);
  }

  /// The columns such as "from" and "to", if it has both.
  [[nodiscard]] std::array<std::size_t, 2> ends() const {
    const auto from =
        std::ranges::find_if(free_, [&](std::size_t column) { return namesFirstEnd(head(column)); });
    const auto to =
        std::ranges::find_if(free_, [&](std::size_t column) { return namesSecondEnd(head(column)); });
    if (from != free_.end() && to != free_.end()) return {*from, *to};
    // Or such as "city1" and "city2".
    for (const std::size_t first : free_) {
      if (!head(first).ends_with('1') || free_.size() > 2) continue;
      const std::size_t second = first == free_[0] ? free_.back() : free_[0];
      if (head(second) == head(first).substr(0, head(first).size() - 1) + '2') return {first, second};
    }
    return {none, none};
  }

  /// Numbers after the values are more likely further values than keys.
  [[nodiscard]] bool seemsKeyless() const {
    return leading_ == 0 && (free_.empty() || isAllNumeric(firstRows(body_), free_[0]));
  }

  [[nodiscard]] bool namesSlot(std::size_t column, const KeySlot& slot) const {
    if (slot.set.empty()) return false;
    if (const Declared* other = table_.paramAt(column))
      return other->valueSet == slot.set || namesKeyOf(head(column), slot.set);
    // Beside a plain "id", one such as "item_id" refers to the set.
    return slots_.size() > 1 || (!free_.empty() && folded(head(free_[0])) == "id") ||
                   (slot.members && memberShare(column, slot) == 1)
               ? namesKeyOf(head(column), slot.set)
               : namesSet(head(column), slot.set);
  }
  [[nodiscard]] bool namesSomeKey(std::size_t column, const KeySlot& slot) const {
    return namesKey(head(column)) || namesKeyOf(head(column), slot.set) ||
           (!slot.index.empty() && head(column) == slot.index);
  }

  [[nodiscard]] double memberShare(std::size_t column, const KeySlot& slot) const {
    return shareOf(body_, column,
                   [&](const SheetCell& cell) { return slot.holds(cell.text, around_.symbols); });
  }

  /// Whether it holds the values of a param that refers to the set. With `byHeader`, whether it holds what
  /// another table over the set has under the same header.
  [[nodiscard]] bool isJoined(std::size_t column, const KeySlot& slot, bool byHeader) const {
    if (slot.set.empty() || head(column).empty() ||
        (slots_.size() == 1 && hasRepeats(firstRows(body_), column)))
      return false;
    llvm::StringSet<> cells;
    for (const DataTable& other : around_.tables) {
      const bool isOverSet =
          &other != &table_ && std::ranges::any_of(other.names(), [&](const Declared* name) {
            return name->isIndexedBy(slot.set) && other.columns().contains(name);
          });
      for (std::size_t theirs = 0; theirs < other.top().size(); ++theirs) {
        const Declared* name = other.paramAt(theirs);
        if (byHeader
                ? name != nullptr || !isOverSet || folded(other.top()[theirs].text) != folded(head(column))
                : name == nullptr || name->valueSet != slot.set || (&other == &table_ && theirs == column))
          continue;
        if (cells.empty())
          for (const SheetRow& row : body_) cells.insert(row[column].text);
        if (shareOf(other.body(), theirs, [&](const SheetCell& cell) { return cells.contains(cell.text); }) >
            0.5)
          return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool isEvident(std::size_t column, const KeySlot& slot) const {
    if (table_.paramAt(column) != nullptr || namesSomeKey(column, slot) || isJoined(column, slot, false) ||
        isJoined(column, slot, true))
      return true;
    if (!slot.members || memberShare(column, slot) <= 0.5 || hasRepeats(body_, column)) return false;
    // Ranks or scores fall within 1..n by chance.
    return !slot.members->isRange() || slot.members->at(0) > 1;
  }

  [[nodiscard]] bool isFilledElsewhere(const Declared& name) const {
    return around_.givenOutsideTables.contains(&name) ||
           std::ranges::any_of(around_.tables, [&](const DataTable& other) {
             return other.sheet().file.name() != table_.sheet().file.name() &&
                    std::ranges::count(other.names(), &name) > 0;
           });
  }

  /// The free columns, and those of other params that may hold keys here.
  [[nodiscard]] std::vector<std::size_t> candidatesFor(const KeySlot& slot) const {
    std::vector<std::size_t> candidates = free_;
    for (const Declared* other : strangers_) {
      const std::size_t column = table_.columns().at(other);
      const bool couldBeKey = slot.members ? memberShare(column, slot) > 0.5 : free_.size() < slots_.size();
      const bool isSpare = isFilledElsewhere(*other) && (slots_.size() > 1 || !hasRepeats(body_, column)) &&
                           (column < own_ || other->isUsedAsKey);
      if (column != own_ && (namesSlot(column, slot) || (couldBeKey && isSpare)))
        candidates.push_back(column);
    }
    return candidates;
  }

  /// From the strongest down: its cells are members, values refer to them, they are no fractions, they tell
  /// the rows apart, and its header is like that of keys.
  using Evidence = std::array<bool, 5>;

  [[nodiscard]] Evidence evidenceFor(std::size_t column, const KeySlot& slot) const {
    const auto isFraction = [](const SheetCell& cell) {
      return cell.text.find_first_of(".,") != std::string::npos && Sheet::isNumeric(cell);
    };
    // A later column replaces the first only for a reason of its own, so that a repeated key is reported.
    const auto countsRow = [&](const SheetRow& row) {
      return parseInteger(row[free_[0]].text) == &row - body_.data() + 1;
    };
    const bool isFirstSound =
        !free_.empty() && (seemsKeyless() ? !slot.members && std::ranges::all_of(firstRows(body_), countsRow)
                                          : !hasRepeats(firstRows(body_), free_[0]));
    const bool tellsRowsApart =
        slots_.size() == 1 && !hasRepeats(firstRows(body_), column) &&
        ((isFirstSound && column == free_[0]) || slot.members || namesSomeKey(column, slot) ||
         (!isFirstSound && isJoined(column, slot, true)));
    return {
        slot.members && memberShare(column, slot) > 0.5,
        // A spare column may have one header in two tables, so that only orders columns that are all keys.
        isJoined(column, slot, false) ||
            (slots_.size() > 1 && free_.size() == slots_.size() && isJoined(column, slot, true)),
        shareOf(body_, column, isFraction) == 0 || namesSomeKey(column, slot), tellsRowsApart,
        slots_.size() == 1 && !isFirstSound && namesSomeKey(column, slot) &&
            (!slot.members || memberShare(column, slot) == 1)};
  }

  [[nodiscard]] std::vector<std::size_t> assign() {
    std::vector<std::size_t> chosen(slots_.size(), none);
    const auto choose = [&](auto isAllowed) {
      for (std::size_t k = 0; k < slots_.size(); ++k) {
        if (chosen[k] != none) continue;
        std::vector<std::size_t> candidates = candidatesFor(slots_[k]);
        std::erase_if(candidates, [&](std::size_t column) {
          return std::ranges::count(chosen, column) > 0 || !isAllowed(column, k);
        });
        if (candidates.size() == 1) chosen[k] = candidates[0];
        if (candidates.size() < 2) continue;
        std::vector<Evidence> evidence;
        evidence.reserve(candidates.size());
        for (const std::size_t column : candidates) evidence.push_back(evidenceFor(column, slots_[k]));
        chosen[k] = candidates[std::ranges::max_element(evidence) - evidence.begin()];
      }
    };
    const std::array<std::size_t, 2> named = slots_.size() == 2 ? ends() : std::array{none, none};
    // Over one set, "from" and "city" both name it, and only the first tells its place.
    if (slots_.size() == 2 && slots_[0].set == slots_[1].set && named[0] == none && !slots_[0].set.empty() &&
        std::ranges::count_if(free_, [&](std::size_t column) { return namesSlot(column, slots_[0]); }) == 1)
      choose([&](std::size_t column, std::size_t k) {
        return head(column).size() > 1 &&
               (k == 0 ? namesFirstEnd(head(column)) : namesSecondEnd(head(column)));
      });
    choose([&](std::size_t column, std::size_t k) { return namesSlot(column, slots_[k]); });
    if (slots_.size() > 1 && std::ranges::all_of(slots_, [&](const KeySlot& slot) {
          return std::ranges::any_of(
              free_, [&](std::size_t column) { return !slot.index.empty() && head(column) == slot.index; });
        }))
      choose([&](std::size_t column, std::size_t k) { return head(column) == slots_[k].index; });
    if (std::ranges::count(chosen, none) == 2)
      choose([&](std::size_t column, std::size_t k) { return k < 2 && column == named[k]; });
    isNamed_ = std::ranges::count(chosen, none) == 0;
    const std::vector<std::size_t> byName = chosen;
    choose([](std::size_t /*column*/, std::size_t /*k*/) { return true; });
    if (std::ranges::count(chosen, none) == 0) swapToFit(chosen, byName);
    return chosen;
  }

  /// Another column that holds the members of the one set as well, in another order.
  [[nodiscard]] std::size_t rivalOf(std::span<const std::size_t> chosen) const {
    if (isNamed_ || chosen.size() != 1 || slots_.size() != 1 || !slots_[0].members || body_.size() < 2)
      return none;
    for (const std::size_t column : free_)
      if (memberShare(column, slots_[0]) == 1 && !hasRepeats(body_, column) &&
          std::ranges::any_of(body_,
                              [&](const SheetRow& row) { return row[column].text != row[chosen[0]].text; }))
        return column;
    return none;
  }

  /// An earlier key may have taken the only column that fits a later one.
  void swapToFit(std::vector<std::size_t>& chosen, std::span<const std::size_t> byName) const {
    const auto fits = [&](std::size_t column, std::size_t k) {
      return !slots_[k].members || memberShare(column, slots_[k]) == 1;
    };
    for (std::size_t a = 0; a < chosen.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        if (byName[a] == none && byName[b] == none && !(fits(chosen[a], a) && fits(chosen[b], b)) &&
            fits(chosen[a], b) && fits(chosen[b], a))
          std::swap(chosen[a], chosen[b]);
  }

  /// Whether the param's values are members of that set, which is not one of its own.
  [[nodiscard]] bool refersTo(std::string_view set) const {
    return !param_.isIndexedBy(set) && (param_.valueSet == set || namesKeyOf(head(own_), set));
  }

  [[nodiscard]] bool hasWrongKeys(const KeyColumns& keys, bool countsRepeats) const {
    llvm::StringMap<std::string_view> values;
    for (const SheetRow& row : firstRows(body_)) {
      std::string key;
      for (const std::size_t column : keys.columns) (key += row[column].text) += '\0';
      const auto [earlier, isNew] = values.try_emplace(key, row[own_].text);
      if (countsRepeats && !keys.columns.empty() && !isNew && earlier->second != row[own_].text) return true;
    }
    for (std::size_t k = 0; k < keys.columns.size() && keys.missing == 0; ++k)
      if (slots_[k].members && memberShare(keys.columns[k], slots_[k]) == 0) return true;
    return keys.missing > 0 ||
           (keys.columns.empty() && slots_[0].members && slots_[0].members->size() != body_.size());
  }

  void rate(KeyColumns& keys) const {
    const bool isForeignKey =
        !param_.valueSet.empty() || std::ranges::any_of(around_.declared, [&](const Declared& each) {
          return each.kind == Declared::Kind::Set && refersTo(each.name);
        });
    const bool indexesStranger = std::ranges::any_of(strangers_, [&](const Declared* other) {
      return std::ranges::any_of(other->axes, [&](std::string_view set) { return refersTo(set); });
    });
    // Under a header that names the set, a repeated key is more likely a slip, which is to be reported.
    const bool isKeyless = keys.columns.empty(), isWrong = hasWrongKeys(keys, !isNamed_ || indexesStranger);
    if (isNamed_ && !isKeyless)
      return void(keys.fit = isWrong                             ? Fit::WrongKeys
                             : indexesStranger && peers_.empty() ? Fit::Unsupported
                                                                 : Fit::Good);
    const bool isUnique = !hasRepeats(body_, own_);
    if (indexesStranger && (isWrong || (isKeyless && isUnique)))
      keys.fit = Fit::Never;
    else if (isUnique &&
             (indexesStranger || (isKeyless && (isForeignKey || (!strangers_.empty() && own_ == 0)))))
      keys.fit = Fit::LikelyKey;
    else if (isWrong)
      keys.fit = Fit::WrongKeys;
    else if ((isForeignKey && own_ == 0 && isUnique) || (peers_.empty() && !strangers_.empty()))
      keys.fit = Fit::Unsupported;
    const bool mayKeyStranger =
        indexesStranger ? !slots_[0].members : !strangers_.empty() && !isAllNumeric(body_, own_);
    if (keys.fit == Fit::LikelyKey && mayKeyStranger)
      keys.warning = fmt::format("this column is read as the values of {}, though it could be the keys of {}",
                                 quoteForMessage(param_.name), quoteForMessage(strangers_[0]->name));
  }

  const DataTable& table_;
  const Declared& param_;
  std::vector<KeySlot> slots_;
  const Surroundings& around_;
  SheetRows body_;
  std::size_t own_;
  /// The table's other params: over the same sets, and over others.
  std::vector<const Declared*> peers_, strangers_;
  /// The columns that no param heads, and how many of them come before the first that one does.
  std::vector<std::size_t> free_;
  std::size_t leading_ = 0;
  /// Whether the headers name every key.
  bool isNamed_ = false;
  /// Whether the column that is passed over as row numbers has greater ones than there are rows.
  bool hasSparedIds_ = false;
};

} // namespace

KeyColumns findKeyColumns(const DataTable& table, const Declared& param, std::span<const KeySlot> slots,
                          const Surroundings& around) {
  return KeyFinder(table, param, slots, around).find();
}

} // namespace quboc
