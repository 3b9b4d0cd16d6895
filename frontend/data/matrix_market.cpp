#include "frontend/data/matrix_market.h"

#include "ir/support/limits.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

std::string bannerWord(Scanner& scanner, const std::vector<std::string>& known) {
  const std::string_view word = scanner.word();
  if (std::ranges::count(known, lowercase(word)) == 0) scanner.expected(word, join(known, " or "));
  return lowercase(word);
}

} // namespace

bool MatrixMarket::isOne(const SourceFile& file) {
  const std::string start = lowercase(trim(file.text().substr(0, 100)));
  return start.starts_with("%%matrixmarket") || start.starts_with("%matrixmarket");
}

MatrixMarket::MatrixMarket(const SourceFile& file) : file_(file) {
  Scanner banner(file, "");
  banner.nextLine();
  banner.word();
  bannerWord(banner, {"matrix"});
  const bool isArray = bannerWord(banner, {"coordinate", "array"}) == "array";
  const bool isPattern =
      bannerWord(banner, {"real", "double", "integer", "unsigned-integer", "pattern"}) == "pattern";
  const std::string symmetry = bannerWord(banner, {"general", "symmetric", "skew-symmetric", "hermitian"});
  const bool isMirrored = symmetry != "general", isSkew = symmetry == "skew-symmetric";

  Scanner scanner(file, "%");
  scanner.nextLine();
  sizeLine_ = scanner.line();
  constexpr auto most = static_cast<Key>(limits::setSize);
  rows_ = scanner.integer(scanner.word(), "the number of rows", 0, most);
  columns_ = scanner.integer(scanner.word(), "the number of columns", 0, most);
  if (isMirrored && rows_ != columns_) file.fail(sizeLine_, "a symmetric matrix must be square");
  const Key count = isArray ? 0 : scanner.integer(scanner.word(), "the number of entries", 0, 2 * most);
  scanner.expectLineEnd();
  const auto add = [&](Key row, Key column, const Number& value) {
    const std::size_t offset = file.offsetOf(scanner.line());
    entries_.push_back({row, column, value, offset});
    if (isMirrored && row != column) entries_.push_back({column, row, isSkew ? -value : value, offset});
  };
  for (Key column = 1; isArray && column <= columns_; ++column)
    for (Key row = isMirrored ? column + int{isSkew} : 1; row <= rows_; ++row)
      if (const Number value = scanner.number(scanner.anyWord(), "a further entry"); !value.isZero())
        add(row, column, value);
  // Mirroring a file that lists both triangles would double its entries.
  std::optional<bool> isBelow;
  for (Key listed = 0; listed < count; ++listed) {
    if (!scanner.nextLine())
      file.fail(
          sizeLine_,
          fmt::format("this promises {}, but the file lists {}", counted(count, "entry", "entries"), listed),
          "the file may be cut short");
    const Key row = scanner.integer(scanner.word(), "a row", 1, rows_);
    const Key column = scanner.integer(scanner.word(), "a column", 1, columns_);
    if (isMirrored && row != column && std::exchange(isBelow, row > column) == (row < column))
      file.fail(scanner.line(), "a symmetric matrix lists one triangle, and this entry is in the other");
    add(row, column, isPattern ? 1 : scanner.number(scanner.word(), "the entry's value"));
    scanner.expectLineEnd();
  }
  if (const std::string_view more = scanner.anyWord(); !more.empty())
    file.fail(more, "there are more entries than the line of sizes calls for");
  mergeRepeats();
  if (isPattern)
    for (Entry& entry : entries_) entry.value = entry.value.sign();
}

void MatrixMarket::mergeRepeats() {
  const auto place = [](const Entry& entry) { return std::pair{entry.row, entry.column}; };
  std::ranges::stable_sort(entries_, {}, place);
  std::vector<Entry> merged;
  for (Entry& entry : entries_)
    if (!merged.empty() && place(merged.back()) == place(entry))
      merged.back().value += entry.value;
    else
      merged.push_back(std::move(entry));
  entries_ = std::move(merged);
}

Json MatrixMarket::dense(bool isFlat) const {
  if (static_cast<std::size_t>(rows_ * columns_) > limits::parameterEntries)
    file_.fail(sizeLine_,
               fmt::format("the limit on a param is {} entries", withThousands(limits::parameterEntries)),
               "index it by a set of pairs, which leaves out the zeros");
  const std::size_t start = file_.offsetOf(sizeLine_);
  Json matrix(Json::Kind::List, start);
  auto next = entries_.begin();
  for (Key row = 1; row <= rows_; ++row) {
    Json own(Json::Kind::List, start);
    for (Key column = 1; column <= columns_; ++column) {
      const bool isListed = next != entries_.end() && next->row == row && next->column == column;
      (isFlat ? matrix : own).append(isListed ? Json(next->value, next->offset) : Json(Number(0), start));
      if (isListed) ++next;
    }
    if (!isFlat) matrix.append(std::move(own));
  }
  return matrix;
}

Json MatrixMarket::valueFor(const Declared& name) const {
  const bool isVector = name.isParam(1) && std::min(rows_, columns_) == 1;
  if (name.isParam(2) || isVector) return dense(isVector);
  const bool isSet = name.kind == Declared::Kind::Set && name.axes.empty();
  if (!isSet && !name.isParam(1))
    file_.fail(sizeLine_, fmt::format("a matrix cannot fill {}", quoteForMessage(name.name)),
               "it fills a graph, a param with two indices, a set of pairs or a param over one");
  Json result(isSet ? Json::Kind::List : Json::Kind::Object, file_.offsetOf(sizeLine_));
  for (const Entry& entry : entries_) {
    Json pair(Json::Kind::List, entry.offset);
    for (const Key end : {entry.row, entry.column}) pair.append(Json(Number(end), entry.offset));
    if (!isSet) result.appendKey(Json(fmt::format("{},{}", entry.row, entry.column), entry.offset));
    result.append(isSet ? std::move(pair) : Json(entry.value, entry.offset));
  }
  return result;
}

Graph MatrixMarket::graph(GraphBuilder& builder, Warnings& warnings) const {
  if (rows_ != columns_)
    file_.fail(sizeLine_,
               fmt::format("this matrix is {} by {}, and that of a graph is square", rows_, columns_),
               "a param with two indices can take it");
  builder.nodes() = Set::range(1, rows_);
  for (const Entry& entry : entries_) builder.addEdge(entry.row, entry.column, entry.value, entry.offset);
  return builder.finish(warnings);
}

} // namespace quboc
