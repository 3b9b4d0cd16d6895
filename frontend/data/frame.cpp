#include "frontend/data/file_readers.h"

#include "ir/support/text.h"

namespace quboc {
namespace {

SheetCell frameCell(const SourceFile& file, const Json& value, std::size_t offset) {
  if (value.kind() != Json::Kind::Number) return {withoutBlanks(value.text()), offset};
  // As it was written, so that it is read as the same number in a file would be.
  const std::string_view rest = file.text().substr(value.offset());
  return {std::string(rest.substr(0, rest.find_first_of(",] "))), offset, SheetCell::Kind::Number};
}

} // namespace

Sheet readFrame(SourceFile& file, const Json& frame) try {
  const JsonChecker json{file};
  const Json& header = json.member(frame, "header");
  const bool hasHeader = header.kind() == Json::Kind::List;
  const std::span<const Json> body = json.list(json.member(frame, "rows"));
  const std::size_t width = hasHeader ? header.items().size() : body.empty() ? 0 : body[0].items().size();
  const std::size_t indexColumns = json.index(json.member(frame, "index"), width + 1);
  checkCellCount((body.size() + 1) * width);
  std::vector<SheetRow> rows;
  // Row 0 is the header's, and a cell's offset counts from 1 through all rows.
  for (std::size_t number = hasHeader ? 0 : 1; number <= body.size() && width > 0; ++number) {
    SheetRow& row = rows.emplace_back();
    for (const Json& value : json.list(number == 0 ? header : body[number - 1], width))
      row.push_back(frameCell(file, value, 1 + number * width + row.size()));
    if (number > 0 && filledCells(row) == 0) rows.pop_back();
  }
  std::vector<std::string> heads;
  for (std::size_t column = 0; column < width; ++column)
    heads.push_back(hasHeader ? quoteForMessage(rows[0][column].text)
                              : std::to_string(column - indexColumns));
  file.subscriptAt = [heads, indexColumns](std::size_t offset) -> std::string {
    if (offset == 0 || heads.empty()) return {};
    const std::size_t row = (offset - 1) / heads.size(), column = (offset - 1) % heads.size();
    if (column < indexColumns) return row == 0 ? ".index" : fmt::format(".index[{}]", row - 1);
    return row == 0 ? fmt::format("[{}]", heads[column])
                    : fmt::format("[{}].iloc[{}]", heads[column], row - 1);
  };
  Sheet sheet(file, std::move(rows));
  sheet.frame = {hasHeader, indexColumns};
  return sheet;
} catch (const Fault& problem) {
  file.fail(std::size_t{0}, problem.what());
}

} // namespace quboc
