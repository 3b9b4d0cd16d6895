#include "frontend/data/whole_table.h"

#include "frontend/data/graph_reader.h"
#include "frontend/data/header_words.h"
#include "frontend/data/long_table.h"
#include "frontend/data/matrix_table.h"

namespace quboc {
namespace {

class WholeTable {
public:
  WholeTable(const DataTable& table, const Declared& name, std::span<const KeySlot> slots,
             const Surroundings& around)
      : table_(table), sheet_(table.sheet()), top_(table.top()), rows_(&top_, table.body().size() + 1),
        name_(name), slots_(slots), around_(around) {}

  TableValue read() {
    if (name_.kind == Declared::Kind::Set && !name_.axes.empty())
      sheet_.fail(top_[0], "an array of sets comes from JSON, not from a table");
    checkForSizes();
    Json value = name_.kind == Declared::Kind::Graph ? edges()
                 : name_.kind == Declared::Kind::Set ? members()
                                                     : entries();
    return {.value = std::move(value), .layoutWarnings = std::move(layoutWarnings_)};
  }

private:
  void warnOfLayout(std::string_view message, const std::string& note) {
    layoutWarnings_.push_back(sheet_.file.warning(top_[0].offset, message, note));
  }

  /// The rows below the header, if there is one. Without evidence, it warns and takes `usual`.
  SheetRows dataRows(bool usual, std::string_view readAs) {
    const std::optional<bool> hasHeader = findHeaderEvidence(table_, name_, slots_, around_);
    if (!hasHeader)
      warnOfLayout(
          usual ? fmt::format("this row is read as a header, though it may be {}", readAs)
                : fmt::format("this row is read as {}, though it may be a header", readAs),
          fmt::format("declare {} with header = true or with header = false", quoteForMessage(name_.name)));
    return rows_.subspan(hasHeader.value_or(usual) ? 1 : 0);
  }

  /// pandas writes its row numbers first, under no header.
  [[nodiscard]] bool numbersItsRows() const {
    const bool isBareIndex = sheet_.frame && !sheet_.frame->hasHeader && sheet_.frame->indexColumns == 1;
    return top_.size() > 1 && (top_[0].text.empty() || isBareIndex) && isAllNumeric(table_.body(), 0);
  }

  /// Published instances begin with their sizes, and go on in a layout of their own.
  void checkForSizes() {
    const SheetRows all = sheet_.rows;
    const auto isNumberOrEmpty = [](const SheetCell& cell) {
      return cell.text.empty() || Sheet::isNumeric(cell);
    };
    if (sheet_.frame || name_.header == true ||
        !std::ranges::all_of(
            all, [&](const SheetRow& row) { return std::ranges::all_of(row, isNumberOrEmpty); }) ||
        all[0][0].text.empty())
      return;
    const std::int64_t size = parseInteger(all[0][0].text).value_or(-1);
    const bool countsRows = size + 1 == static_cast<std::int64_t>(all.size());
    const bool isRagged =
        std::ranges::any_of(rows_, [](const SheetRow& row) { return row.back().text.empty(); });
    const bool hasOddTitle = rows_.size() < all.size() && !countsRows;
    if (hasOddTitle || (isRagged && sheet_.isSpaceSeparated())) refuseRaggedNumbers(sheet_);
    if (countsRows && size > 2 && rows_.size() == all.size() && sheet_.isSpaceSeparated() && !name_.header &&
        name_.kind == Declared::Kind::Param && !slots_.empty() && !slots_[0].members)
      warnOfLayout("this row is read as data, though it begins with the number of rows below it",
                   "if it gives the sizes, delete it; if not, declare the param with header = false");
  }

  /// Orders the columns by the sets that their headers name. False if those do not tell.
  bool chooseByParts(std::vector<std::size_t>& columns) const {
    std::vector<std::size_t> named;
    for (const std::string_view set : name_.arity > 1 ? name_.partSets : std::vector{name_.name}) {
      const auto heads = [&](std::size_t column) { return namesKeyOf(top_[column].text, set); };
      if (std::ranges::count_if(columns, heads) != 1) return false;
      named.push_back(*std::ranges::find_if(columns, heads));
    }
    if (named.empty() || std::set(named.begin(), named.end()).size() < named.size()) return false;
    columns = std::move(named);
    return true;
  }

  /// Pairs go from the column such as "from" to the one such as "to", wherever those stand.
  void chooseEnds(std::vector<std::size_t>& columns) {
    const auto headOf = [&](std::size_t column) { return std::string_view(top_[column].text); };
    const auto from = std::ranges::find_if(columns, namesFirstEnd, headOf),
               to = std::ranges::find_if(columns, namesSecondEnd, headOf);
    if (from == columns.end() || to == columns.end()) return;
    if (columns.size() == 2 || name_.arity == 2)
      columns = {*from, *to};
    else if (name_.arity == 0)
      warnOfLayout(fmt::format("each member of {} is read with {} parts, one for each column",
                               quoteForMessage(name_.name), columns.size()),
                   "for pairs, name their two parts in the model, as in 'for (u, v) in ...'");
  }

  Json members() {
    const SheetRows rows = dataRows(top_.size() == 1 && hasTextOverNumbers(table_), "a member");
    std::vector<std::size_t> columns;
    for (std::size_t column = numbersItsRows() ? 1 : 0; column < top_.size(); ++column) {
      const auto headsOwnParam = [&](const Declared& each) {
        return each.isIndexedBy(name_.name) && matchHeader(top_[column].text, each) != HeaderMatch::None;
      };
      if (rows.size() == rows_.size() || std::ranges::none_of(around_.declared, headsOwnParam))
        columns.push_back(column);
    }
    if (columns.empty())
      sheet_.fail(top_[0], fmt::format("no column holds the members of {}", quoteForMessage(name_.name)));
    if (rows.size() < rows_.size() && !chooseByParts(columns)) chooseEnds(columns);
    Json list(Json::Kind::List, top_[0].offset);
    for (const SheetRow& row : rows) {
      Json tuple(Json::Kind::List, row[0].offset);
      for (const std::size_t column : columns) tuple.append(sheet_.key(row[column]));
      list.append(columns.size() == 1 ? sheet_.key(row[columns[0]]) : std::move(tuple));
    }
    return list;
  }

  /// An adjacency matrix, if the table is one.
  std::optional<Json> adjacency() {
    const std::size_t width = top_.size();
    const auto isNumeric = [&](SheetRows rows, std::size_t first) {
      return std::ranges::all_of(rows, [&](const SheetRow& row) {
        return std::all_of(row.begin() + first, row.end(), Sheet::isNumeric);
      });
    };
    const auto labelsItsRow = [&](const SheetCell& head) {
      return std::ranges::any_of(table_.body(),
                                 [&](const SheetRow& row) { return row[0].text == head.text; });
    };
    if (rows_.size() == width && width > 2 && (!Sheet::isNumeric(top_[0]) || !Sheet::isNumeric(top_[1])) &&
        isNumeric(table_.body(), 1) && std::all_of(top_.begin() + 1, top_.end(), labelsItsRow))
      return readMatrix(sheet_, rows_, name_, {.hasHeader = true, .hasRowKeys = true});
    const bool hasHeader =
        rows_.size() == width + 1 && std::ranges::none_of(top_, Sheet::isNumeric) && !top_[0].text.empty();
    const SheetRows numbers = rows_.subspan(hasHeader ? 1 : 0);
    if (numbers.size() != width || !isNumeric(numbers, 0)) return {};
    Json matrix = readMatrix(sheet_, numbers, name_, {});
    if (!isAdjacencyMatrix({&sheet_.file, &matrix}, layoutWarnings_)) return {};
    const bool couldBeKeyed =
        !hasHeader && width > 3 && top_[0].text == "0" && countsUp(std::span(top_).subspan(1));
    if (couldBeKeyed && name_.header == true)
      return readMatrix(sheet_, rows_, name_, {.hasHeader = true, .hasRowKeys = true});
    if (couldBeKeyed && !name_.header)
      warnOfLayout("this row is read as weights, though it may hold the keys of the nodes",
                   "declare the graph with header = true or with header = false");
    return hasHeader ? readMatrix(sheet_, rows_, name_, {.hasHeader = true, .rowsFollowHeader = true})
                     : std::move(matrix);
  }

  Json edges() {
    const auto columnOf = [&](auto names) {
      return static_cast<std::size_t>(std::ranges::find_if(top_, names, &SheetCell::text) - top_.begin());
    };
    std::size_t from = columnOf(namesFirstEnd), to = columnOf(namesSecondEnd), weight = columnOf(namesWeight);
    const bool named = from < top_.size() && to < top_.size() && name_.header != false;
    if (std::optional<Json> matrix = named ? std::nullopt : adjacency()) return std::move(*matrix);
    // In `s,1,4`, the text is a node.
    const bool hasNumbers = std::ranges::any_of(top_, Sheet::isNumeric);
    const bool isHeaded =
        named || (sheet_.frame ? sheet_.frame->hasHeader
                               : name_.header.value_or(!hasNumbers && hasTextOverNumbers(table_)));
    const std::size_t first = top_[0].text.empty() || numbersItsRows() ||
                                      (isHeaded && top_.size() > 2 && folded(top_[0].text) == "id")
                                  ? 1
                                  : 0,
                      width = top_.size() - first;
    if (!named && width != 2 && width != 3)
      sheet_.fail(top_[0], "a table of edges has two columns, or three with the weights",
                  "or head them source, target and weight");
    if (!named) {
      if (weight == top_.size()) weight = columnOf(namesAmount);
      if (!isHeaded || width == 2 || weight == top_.size()) weight = first + 2;
      from = weight == first ? first + 1 : first;
      to = weight <= first + 1 ? first + 2 : first + 1;
    } else if (weight == top_.size() && width == 3 && from + to == 2 * first + 1) {
      weight = first + 2;
    } else if (weight == top_.size() && width > 2) {
      warnOfLayout("no column is headed 'weight', so each edge has the weight 1", "");
    }
    Json list(Json::Kind::List, top_[0].offset);
    for (const SheetRow& row : isHeaded                  ? table_.body()
                               : hasNumbers&& first == 0 ? rows_
                                                         : dataRows(false, "an edge")) {
      Json edge(Json::Kind::List, row[0].offset);
      edge.append(sheet_.key(row[from]));
      edge.append(sheet_.key(row[to]));
      if (weight < row.size())
        edge.append(Json(sheet_.number(row[weight], "the weight"), row[weight].offset));
      list.append(std::move(edge));
    }
    return list;
  }

  /// Whether two columns, from `first` on, are headed as the two keys in either order.
  [[nodiscard]] bool headsKeys(std::size_t first) const {
    const auto inOrder = [&](std::string_view left, std::string_view right) {
      return (namesFirstEnd(left) && namesSecondEnd(right)) ||
             (namesKeyOf(left, slots_[0].set) && namesKeyOf(right, slots_[1].set));
    };
    return inOrder(top_[first].text, top_[first + 1].text) || inOrder(top_[first + 1].text, top_[first].text);
  }

  /// Whether a table that is too wide for two keys and a value has a column for each key all the same.
  [[nodiscard]] bool headsBothKeys() const {
    const auto heads = [&](const KeySlot& slot) {
      return slot.set.size() > 1 && std::ranges::any_of(top_, [&](const SheetCell& cell) {
               return namesKeyOf(cell.text, slot.set);
             });
    };
    return top_.size() > 3 && slots_[0].set != slots_[1].set && heads(slots_[0]) && heads(slots_[1]);
  }

  /// Three columns for a param with two indices can be two keys and a value, or a narrow matrix.
  bool isLongTable() {
    if (top_.size() != 3 || top_[0].text.empty()) return false;
    const bool hasHeader =
        rows_.size() > 1 && name_.header.value_or(!top_[2].text.empty() && !Sheet::isNumeric(top_[2]));
    const SheetRows body = rows_.subspan(hasHeader ? 1 : 0);
    if (hasHeader && headsKeys(0)) return true;
    // A frame of numbers that is given for the param is a matrix, unless its header misses a known set.
    if (sheet_.frame && sheet_.frame->isForOneName && isAllNumeric(body, 0) && isAllNumeric(body, 1)) {
      if (slots_[1].members) return hasHeader && !slots_[1].holds(top_[0].text, around_.symbols);
      const auto beginsWithIntegers = [](const SheetRow& row) {
        return integerKey(row[0].text) && integerKey(row[1].text);
      };
      if (hasHeader && std::ranges::all_of(body, beginsWithIntegers))
        warnOfLayout("this frame is read as a matrix, though it could be two keys and a value",
                     fmt::format("if it is that, call its last column {}", quoteForMessage(name_.name)));
      return false;
    }
    if (hasHeader && hasRepeats(body, 0)) return true;
    if (hasHeader && slots_[1].holds(top_[1].text, around_.symbols) &&
        slots_[1].holds(top_[2].text, around_.symbols) && !slots_[1].holds(body[0][1].text, around_.symbols))
      return false;
    if (!Sheet::isNumeric(body[0][1])) return true;
    const auto holdsSecondKey = [&](const SheetRow& row) {
      return slots_[1].holds(row[1].text, around_.symbols);
    };
    if (!hasHeader && !isAllNumeric(body, 0) && std::ranges::all_of(body, holdsSecondKey)) {
      if (slots_[1].members->size() != 2 || hasRepeats(body, 0)) return true;
      warnOfLayout("this is read as a matrix, though it could be two keys and a value",
                   "head the values by the param's name, or the columns of a matrix by their keys");
    }
    // Known sets expose a wrong reading, and so does a shape that only a matrix is likely to have.
    const bool setsAreKnown = slots_[0].members && slots_[1].members;
    if (!setsAreKnown && isAllNumeric(body, 0) && body.size() != 3 && (hasHeader || hasRepeats(body, 0)))
      sheet_.fail(top_[0], "this could be two keys and a value, or a matrix",
                  "head the values by the param's name, or leave the corner of a matrix empty");
    return false;
  }

  /// Whether a frame's index holds all keys but the last, and its header that one.
  [[nodiscard]] bool isWideFrame() const {
    const std::size_t index = sheet_.frame ? sheet_.frame->indexColumns : 0;
    const bool isOverUnknownTuples = slots_.size() == 1 && !slots_[0].members && top_.size() > index + 1 &&
                                     !(numbersItsRows() && !isAllNumeric(table_.body(), 1));
    return index > 0 && (index + 1 == slots_.size() || isOverUnknownTuples);
  }

  Json entries() {
    const std::size_t width = top_.size(), arity = slots_.size();
    if (arity == 0 && width == 1)
      return LongTable{sheet_, name_, {}, 0}.single(dataRows(true, "the value"), top_[0]);
    const bool indexHoldsAllKeys = sheet_.frame && sheet_.frame->indexColumns == arity && width == arity + 1;
    const bool isLong = indexHoldsAllKeys ||
                        (arity == 2 && width == 4 && numbersItsRows() && isAllNumeric(table_.body(), 3) &&
                         (headsKeys(1) || !isAllNumeric(table_.body(), 1)));
    if (!isLong && isWideFrame() && !(arity == 2 && namesSecondSet(top_[0].text, slots_)) &&
        (width != 3 || sheet_.frame->indexColumns != 1 ||
         !(hasRepeats(table_.body(), 0) || (arity == 2 && headsKeys(0)))))
      return readWideFrame(sheet_, name_);
    if (arity == 2 && name_.axes.size() == 2 && !isLong && !headsBothKeys() && !isLongTable())
      return readMatrix(sheet_, rows_, name_,
                        guessMatrixLayout(table_, name_, slots_, around_, layoutWarnings_));
    if (arity == 1 && rows_.size() == 1 && Sheet::isNumeric(top_[0])) {
      Json list(Json::Kind::List, top_[0].offset);
      for (const SheetCell& cell : top_) list.append(cellValue(sheet_, cell, name_));
      return list;
    }
    const std::size_t first = numbersItsRows() && width == arity + 2 ? 1 : 0;
    if (width != 1 && width != first + arity + 1)
      sheet_.fail(top_[0], fmt::format("no column is headed {}", quoteForMessage(name_.name)),
                  table_.describeHeader());
    std::vector<std::size_t> keys;
    for (std::size_t column = first; column + 1 < width; ++column) keys.push_back(column);
    const SheetRows rows = dataRows(true, "data");
    if (keys.size() == 2 && rows.size() < rows_.size()) {
      const std::string &left = top_[keys[0]].text, &right = top_[keys[1]].text;
      const bool namesInOrder = namesKeyOf(left, slots_[0].set) || namesKeyOf(right, slots_[1].set);
      if (!namesInOrder && (namesKeyOf(left, slots_[1].set) || namesKeyOf(right, slots_[0].set) ||
                            (namesSecondEnd(left) && namesFirstEnd(right))))
        std::swap(keys[0], keys[1]);
    }
    // As in `size,item`, where the header says that the key comes last.
    if (keys.size() == 1 && rows.size() < rows_.size() &&
        (namesKeyOf(top_.back().text, slots_[0].set) ||
         (namesKey(top_.back().text) && !namesKey(top_[first].text) &&
          !namesKeyOf(top_[first].text, slots_[0].set) && !top_[first].text.empty())))
      return LongTable{sheet_, name_, {width - 1}, first}.build(rows);
    return LongTable{sheet_, name_, keys, width - 1}.build(rows);
  }

  const DataTable& table_;
  const Sheet& sheet_;
  const SheetRow& top_;
  SheetRows rows_;
  const Declared& name_;
  std::span<const KeySlot> slots_;
  const Surroundings& around_;
  Warnings layoutWarnings_;
};

} // namespace

TableValue readWholeTable(const DataTable& table, const Declared& name, std::span<const KeySlot> slots,
                          const Surroundings& around) {
  return WholeTable(table, name, slots, around).read();
}

void refuseRaggedNumbers(const Sheet& sheet) {
  sheet.fail(sheet.rows[0][0],
             "the rows of this file differ in length, as in QAPLIB or OR-Library, which quboc does not read",
             "give each matrix or list as a file of its own without the sizes, or as JSON");
}

bool headsValues(SheetRows rows, const Declared& param) {
  const SheetRow& top = rows[0];
  const SheetRows body = rows.subspan(1);
  const auto isRowKey = [&](const SheetCell& head) {
    return std::ranges::any_of(body, [&](const SheetRow& row) { return row[0].text == head.text; });
  };
  if (top.size() < 3 || body.empty() || std::any_of(top.begin() + 1, top.end(), Sheet::isNumeric) ||
      isRowKey(top[1]))
    return false;
  // The keys along the side of a matrix differ, and its entries are numbers.
  const auto namesKeys = [&](const SheetCell& head) {
    return namesKeyOf(head.text, param.axes[0]) || namesKeyOf(head.text, param.axes[1]);
  };
  return hasRepeats(body, 0) || std::ranges::any_of(top, namesKeys) || (hasEnds(top) && top.size() == 3) ||
         (isAllNumeric(body, 0) && (!isAllNumeric(body, 1) || !isAllNumeric(body, 2)));
}

} // namespace quboc
