// Samples in text with names: a table with a header, or a solver's list of names and values.

#include "solve/sample_reader.h"

#include "support/scanner.h"

namespace quboc {
namespace {

/// A name may hold the delimiter, within quotes or brackets.
std::vector<std::string_view> splitCells(std::string_view line, char delimiter) {
  std::vector<std::string_view> cells;
  bool isQuoted = false;
  for (std::size_t begin = 0, end = 0, depth = 0; end <= line.size(); ++end) {
    if (end < line.size() && (line[end] != delimiter || isQuoted || depth > 0)) {
      isQuoted = isQuoted != (line[end] == '"');
      if (!isQuoted && line[end] == '[') ++depth;
      if (!isQuoted && line[end] == ']' && depth > 0) --depth;
      continue;
    }
    cells.push_back(trim(line.substr(begin, end - begin)));
    begin = end + 1;
  }
  return cells;
}

std::string_view withoutQuotes(std::string_view cell) {
  return cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"') ? cell.substr(1, cell.size() - 2)
                                                                         : cell;
}

std::string headingOf(std::string_view cell) {
  std::string text(withoutQuotes(cell));
  for (std::size_t at = 0; (at = text.find("\"\"", at)) != std::string::npos;) text.erase(at++, 1);
  return text;
}

/// The columns that hold something other than values of bits or spins, below the scanner's line.
std::vector<bool> columnsOfOtherValues(const SourceFile& file, Scanner scanner, char delimiter,
                                       std::size_t width) {
  std::vector<bool> isOther(width);
  while (scanner.nextLine()) {
    const std::vector<std::string_view> cells = splitCells(scanner.line(), delimiter);
    for (std::size_t column = 0; column < std::min(width, cells.size()); ++column) {
      const std::string_view cell = withoutQuotes(cells[column]);
      if (cell.empty() || isOther[column]) continue;
      const std::optional<Number> value = numberAt(file, cell);
      isOther[column] = !value || (!value->isZero() && value->abs() != 1);
    }
  }
  return isOther;
}

} // namespace

void SampleReader::passOverExtraColumns(std::vector<std::string>& names, std::vector<std::size_t>& positions,
                                        llvm::function_ref<std::vector<bool>()> findOtherValues) {
  const auto isName = [&](const std::string& name) { return labels_.isName(name); };
  if (std::ranges::all_of(names, isName) || std::ranges::none_of(names, isName)) return;
  const std::vector<bool> isOther = findOtherValues();
  std::vector<std::string> extras;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < names.size(); ++k) {
    // An unknown column of bits may be a variable of another compile, and stays an error.
    if (!isName(names[k]) && isOther[positions[k]]) {
      extras.push_back(quoteForMessage(names[k]));
      continue;
    }
    names[kept].swap(names[k]);
    positions[kept++] = positions[k];
  }
  names.resize(kept);
  positions.resize(kept);
  if (!extras.empty())
    warnings_.push_back(file_.warning(
        place_, fmt::format("ignoring {} {}, since the model has no such variable",
                            extras.size() == 1 ? "the column" : "the columns", join(extras, ", "))));
}

void SampleReader::readTable(char delimiter) {
  // Below the header, a # is a spreadsheet's error and no comment.
  Scanner scanner(file_, "");
  while (scanner.nextLine() && scanner.rest().starts_with('#')) {
  }
  place_ = file_.offsetOf(scanner.line());
  const std::vector<std::string_view> header = splitCells(scanner.line(), delimiter);
  std::vector<std::string> names;
  std::vector<std::size_t> positions;
  std::optional<std::size_t> counts;
  for (std::size_t column = 0; column < header.size(); ++column) {
    std::string name = headingOf(header[column]);
    if (!labels_.isName(name)) {
      std::string word = lowercase(name);
      std::ranges::replace(word, ' ', '_');
      if (word == "num_occurrences" || word == "count" || word == "counts") counts = column;
      if (counts == column || word.empty() || word == "energy" || word == "chain_break_fraction") continue;
      // Cirq's key for a bit of the classical register.
      if (name.starts_with("c_") && parseInteger(name.substr(2))) name.erase(0, 2);
    }
    names.push_back(std::move(name));
    positions.push_back(column);
  }
  passOverExtraColumns(names, positions,
                       [&] { return columnsOfOtherValues(file_, scanner, delimiter, header.size()); });
  // Cirq writes a measurement of many qubits as one number, with the first qubit highest.
  const bool isPacked = names.size() == 1 && labels_.size() > 1 && !labels_.isName(names[0]);
  const std::vector<Var> columns = isPacked ? std::vector<Var>() : labels_.resolve(names);
  while (scanner.nextLine()) {
    place_ = file_.offsetOf(scanner.line());
    std::vector<std::string_view> cells = splitCells(scanner.line(), delimiter);
    std::ranges::transform(cells, cells.begin(), withoutQuotes);
    if (std::ranges::all_of(cells, &std::string_view::empty)) continue;
    if (cells.size() != header.size())
      fault("this row has {}, but the header has {}", counted(cells.size(), "cell"), header.size());
    const std::size_t count = counts ? scanner.integer(cells[*counts], "a count", 0, greatestCount) : 1;
    if (isPacked) {
      const std::string_view cell = cells[positions[0]];
      addUnlabelled(cell.size() == labels_.size() ? bitsOf(cell) : bitsOfNumber(cell), count, FirstBit::Left);
      continue;
    }
    addLabelled(columns, count, [&](std::size_t k) {
      return bitOf(scanner.number(cells[positions[k]], "0, 1, -1 or +1"),
                   file_.offsetOf(cells[positions[k]]));
    });
  }
}

void SampleReader::readSolverSolution() {
  Bits bits(labels_.size());
  std::vector<std::string> names;
  bool omitsZeros = false;
  for (Scanner scanner(file_, "#"); scanner.nextLine();) {
    place_ = file_.offsetOf(scanner.line());
    if (scanner.rest() == "no solution available") fault("the solver found no solution");
    if (scanner.rest().starts_with("solution status:")) continue;
    if (scanner.rest().starts_with("objective value:")) {
      omitsZeros = true;
      continue;
    }
    const std::string_view name = scanner.word(), value = scanner.word();
    if (!scanner.rest().starts_with("(obj:")) scanner.expectLineEnd();
    // SCIP moves a quadratic objective into a row, with a variable of its own.
    if (!labels_.isName(name) && (name == "quadobjvar" || name == "nlobjvar")) continue;
    if (const Var var = labels_.find(names.emplace_back(name)); var < bits.size())
      bits[var] = bitOf(scanner.number(value, "0 or 1"), file_.offsetOf(value));
  }
  place_ = 0;
  if (!omitsZeros) static_cast<void>(labels_.resolve(names));
  samples_.push_back({std::move(bits)});
}

} // namespace quboc
