// The solution files of Gurobi, SCIP and HiGHS, the last in each of its styles, two of which are GLPK's.

#include "driver/solve/sample_reader.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

/// Moves to the next line that starts so, or faults.
void seekLine(Scanner& scanner, std::string_view start) {
  while (scanner.nextLine())
    if (scanner.rest().starts_with(start)) return;
  fault("the solver found no solution, or the file is cut short");
}

std::vector<std::string_view> wordsOfLine(Scanner& scanner) {
  std::vector<std::string_view> words;
  while (!scanner.atLineEnd()) words.push_back(scanner.word());
  return words;
}

} // namespace

bool SampleReader::readSolverFile() {
  Scanner scanner(file_, "#");
  if (!scanner.nextLine()) return false;
  const std::string_view line = scanner.rest(), first = scanner.word(), second = scanner.word();
  const bool isPair =
      labels_.isName(first) && !numberAt(file_, first) && numberAt(file_, second) && scanner.atLineEnd();
  scanner.nextLine();
  const std::string_view next = scanner.rest();
  if (line == "Model status" || line.starts_with("Model status:"))
    readHighsRaw();
  else if (line == "Columns" && next.starts_with("Index Status"))
    readHighsPretty();
  else if (line.find(": Number of columns and rows") != std::string_view::npos)
    readHighsOld();
  else if (line.starts_with("c Problem:"))
    readGlpkRaw();
  else if (line.starts_with("Problem:") && next.starts_with("Rows:"))
    readGlpkReport();
  else if (line.starts_with("solution status:") || line.starts_with("objective value:") ||
           line == "no solution available" || (isPair && (!labels_.isName(second) || !findWholeHeader())))
    readNamesAndValues();
  else
    return false;
  return true;
}

void SampleReader::addByName(const Entries& entries, bool omitsZeros) {
  const Scanner errors(file_, "");
  State bits(labels_.size());
  std::vector<std::string> names;
  for (const auto& [name, value] : entries) {
    place_ = file_.offsetOf(name);
    // SCIP moves a quadratic objective into a row, with a variable of its own.
    if (!labels_.isName(name) && (name == "quadobjvar" || name == "nlobjvar")) continue;
    if (const Var var = labels_.find(names.emplace_back(name)); var < bits.size())
      bits[var] = entryOf(var, errors.number(value, "0 or 1"), file_.offsetOf(value));
  }
  place_ = 0;
  if (!omitsZeros) static_cast<void>(labels_.resolveNames(names));
  samples_.push_back({std::move(bits)});
}

void SampleReader::addByColumn(std::vector<std::string_view> values) {
  const Scanner errors(file_, "");
  // The column that carries the offset comes last.
  if (values.size() == labels_.size() + 1 && numberAt(file_, values.back()) == Number(1)) values.pop_back();
  State bits;
  for (const std::string_view value : values)
    bits.push_back(entryOf(variableAt(bits.size()), errors.number(value, "0 or 1"), file_.offsetOf(value)));
  addUnlabelled(std::move(bits), 1, FirstBit::Left);
}

void SampleReader::readNamesAndValues() {
  Entries entries;
  bool omitsZeros = false;
  for (Scanner scanner(file_, "#"); scanner.nextLine();) {
    place_ = file_.offsetOf(scanner.line());
    if (scanner.rest() == "no solution available") fault("the solver found no solution");
    if (scanner.rest().starts_with("solution status:")) continue;
    if (scanner.rest().starts_with("objective value:")) {
      omitsZeros = true;
      continue;
    }
    const std::string_view name = scanner.word();
    entries.emplace_back(name, scanner.word());
    if (!scanner.rest().starts_with("(obj:")) scanner.expectLineEnd();
  }
  addByName(entries, omitsZeros);
}

void SampleReader::readHighsRaw() {
  Scanner scanner(file_, "");
  seekLine(scanner, "# Primal solution values");
  if (scanner.nextLine() && scanner.rest() == "None") fault("the solver found no solution");
  seekLine(scanner, "# Columns");
  const std::vector<std::string_view> heading = wordsOfLine(scanner);
  if (heading.size() < 3) scanner.expected(scanner.word(), "the number of columns");
  // The sparse style lists the values that are not zero, and negates their number.
  const std::int64_t count = scanner.integer(heading[2], "the number of columns", -INT32_MAX, INT32_MAX);
  const bool isSparse = heading[2].starts_with('-') || count == 0;
  Entries entries;
  for (std::int64_t column = 0; column < std::abs(count); ++column) {
    if (!scanner.nextLine()) scanner.expected(scanner.word(), "a column");
    const std::string_view name = scanner.word();
    entries.emplace_back(name, scanner.word());
  }
  addByName(entries, isSparse);
}

void SampleReader::readHighsPretty() {
  Scanner scanner(file_, "");
  seekLine(scanner, "Index Status");
  Entries entries;
  while (scanner.nextLine() && scanner.rest() != "Rows") {
    place_ = file_.offsetOf(scanner.line());
    const std::vector<std::string_view> words = wordsOfLine(scanner);
    // The index, perhaps a status, both bounds, and then the value.
    const std::size_t at = words.size() > 1 && words[1].size() == 2 && isLetter(words[1][0]) ? 4 : 3;
    if (words.size() < at + 2 || !numberAt(file_, words[at])) fault("the solver found no solution");
    entries.emplace_back(words.back(), words[at]);
  }
  addByName(entries, false);
}

void SampleReader::readHighsOld() {
  Scanner scanner(file_, "");
  seekLine(scanner, "T Primal solution");
  seekLine(scanner, "Columns");
  std::vector<std::string_view> values;
  while (scanner.nextLine() && scanner.rest() != "Rows") values.push_back(scanner.word());
  addByColumn(std::move(values));
}

void SampleReader::readGlpkRaw() {
  Scanner scanner(file_, "c");
  seekLine(scanner, "s ");
  const std::vector<std::string_view> status = wordsOfLine(scanner);
  if (status.size() < 5 || (status[4] != "o" && status[4] != "f")) fault("the solver found no solution");
  // A basic solution has a status before each value.
  const std::size_t at = status[1] == "bas" ? 3 : 2;
  std::vector<std::string_view> values;
  while (scanner.nextLine()) {
    const std::vector<std::string_view> words = wordsOfLine(scanner);
    if (words[0] != "j") continue;
    if (words.size() <= at || words[1] != std::to_string(values.size() + 1))
      file_.fail(words[0], fmt::format("expected the value of column {}", values.size() + 1));
    values.push_back(words[at]);
  }
  addByColumn(std::move(values));
}

void SampleReader::readGlpkReport() {
  Scanner scanner(file_, "-");
  seekLine(scanner, "Status:");
  if (!scanner.rest().ends_with("OPTIMAL") && !scanner.rest().ends_with(" FEASIBLE"))
    fault("the solver found no solution");
  seekLine(scanner, "No. Column name");
  Entries entries;
  while (scanner.nextLine() && parseInteger(scanner.word())) {
    // A long name has its line to itself, and a mark or a status may precede the value.
    const std::string_view name = scanner.word(), next = scanner.anyWord();
    entries.emplace_back(name, numberAt(file_, next) ? next : scanner.word());
  }
  addByName(entries, false);
}

} // namespace quboc
