// Samples in a table with a header, which may stand under a title.

#include "driver/solve/records.h"
#include "driver/solve/sample_reader.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

constexpr std::string_view sampleDelimiters = ",;\t";
constexpr int mostTitleRows = 50;

bool hasWords(std::string_view line) {
  return std::ranges::any_of(line,
                             [](char c) { return (isLetter(c) && c != 'e' && c != 'E') || (c & 0x80) != 0; });
}

} // namespace

std::optional<Number> SampleReader::valueOfCell(std::string_view cell) const {
  if (std::optional<Number> number = numberAt(file_, cell)) return number;
  if (equalsIgnoringCase(cell, "true")) return 1;
  if (equalsIgnoringCase(cell, "false")) return 0;
  return {};
}

Number SampleReader::requiredValue(std::string_view cell) const {
  if (std::optional<Number> value = valueOfCell(cell)) return std::move(*value);
  Scanner(file_, "").expected(cell, "0, 1, -1 or +1");
}

bool SampleReader::isRowOfValues(std::string_view line, std::size_t width) const {
  const std::vector<std::string_view> words = valueWordsOf(line, labels_);
  return words.size() >= width &&
         std::ranges::all_of(words, [&](std::string_view word) { return valueOfCell(word).has_value(); });
}

std::size_t SampleReader::lengthOfTitles() const {
  const std::size_t width = labels_.size();
  bool hasTitle = false;
  Scanner scanner(file_, "#");
  for (int row = 0; row <= mostTitleRows && scanner.nextLine(); ++row) {
    const std::vector<std::string_view> words = valueWordsOf(scanner.line(), labels_);
    if (words.empty()) continue;
    if (isRowOfValues(scanner.line(), 1))
      return hasTitle && words.size() == width ? file_.offsetOf(scanner.line()) : 0;
    // A damaged sample is no title, and neither is what has a cell for each value.
    const auto values = std::ranges::count_if(words, [&](std::string_view word) {
      const std::optional<Number> value = valueOfCell(word);
      return value && isNearlyBit(*value);
    });
    if (2 * static_cast<std::size_t>(values) >= words.size() || !hasWords(scanner.line()) ||
        (words.size() == 1 && isDigit(words[0][0])))
      return 0;
    for (const char delimiter : std::string_view(",;\t ")) {
      const std::vector<std::string> cells = headerAt(file_.offsetOf(scanner.line()), delimiter).headings;
      if (cells.size() == width && !cells.back().empty()) return 0;
    }
    hasTitle = true;
  }
  return 0;
}

SampleReader::Header SampleReader::headerAt(std::size_t offset, char delimiter) const {
  std::string_view text = file_.text().substr(offset);
  const std::vector<std::string_view> cells = takeRecord(text, delimiter);
  return {headingsOf(cells, labels_), delimiter, offset, text};
}

bool SampleReader::labelsEveryVariable(const Header& header) const {
  std::vector<std::string> all, names, numbers;
  for (const std::string& heading : header.headings) {
    if (extraOf(heading) == Extra::None) all.push_back(heading);
    if (labels_.isName(heading)) names.push_back(heading);
    if (parseInteger(heading)) numbers.push_back(heading);
  }
  if (all.empty()) return false;
  const auto isValue = [&](const std::string& heading) {
    return heading == "0" || heading == "1" || (labels_.hasIntegers() && parseInteger(heading));
  };
  if (!std::ranges::all_of(header.headings, isValue))
    return labels_.fit(all) || (!names.empty() && labels_.fit(names)) ||
           (!numbers.empty() && labels_.fit(numbers));
  // A row such as 0,1 is a sample too.
  if (!labels_.fit(all) || given_ || trim(header.below).empty()) return false;
  if (labels_.given()) return true;
  if (labels_.hasIntegers() || (all.size() == 2 && names.size() == 2))
    file_.fail(header.offset, "this row could be a header or a sample",
               "give --labels for a header, or --first-bit left for a sample");
  return false;
}

std::optional<SampleReader::Header> SampleReader::findWholeHeader() const {
  Scanner scanner(file_, "");
  for (int row = 0; row <= mostTitleRows && scanner.nextLine();) {
    for (const char delimiter : sampleDelimiters) {
      Header header = headerAt(file_.offsetOf(scanner.line()), delimiter);
      // A comment may list the variables, and is no header unless the first of them starts like one.
      if (labelsEveryVariable(header) &&
          (!scanner.rest().starts_with('#') || labels_.isName(header.headings[0]) ||
           trim(header.headings[0]) == "#"))
        return header;
    }
    if (isRowOfValues(scanner.line(), std::max<std::size_t>(labels_.size(), 1))) break;
    if (!scanner.rest().starts_with('#')) ++row;
  }
  return {};
}

std::optional<SampleReader::Header> SampleReader::findLikeliestHeader() const {
  std::optional<Header> best;
  std::pair<std::ptrdiff_t, std::size_t> bestScore;
  Scanner scanner(file_, "#");
  for (int row = 0; row <= mostTitleRows && scanner.nextLine() && !isRowOfValues(scanner.line(), 1); ++row) {
    for (const char delimiter : sampleDelimiters) {
      Header header = headerAt(file_.offsetOf(scanner.line()), delimiter);
      const std::pair score{std::ranges::count_if(header.headings,
                                                  [&](const std::string& heading) {
                                                    return labels_.isName(heading) && !parseInteger(heading);
                                                  }),
                            header.headings.size()};
      const bool isOneWord = scanner.rest().find(' ') == std::string_view::npos;
      const bool isCandidate =
          score.first > 0 || (hasWords(scanner.line()) && (isOneWord || score.second > 1));
      if (!isCandidate || (best && score <= bestScore)) continue;
      best = std::move(header);
      bestScore = score;
    }
  }
  return best;
}

void SampleReader::passOverExtraColumns(const Header& header, std::vector<std::string>& names,
                                        std::vector<std::size_t>& positions) {
  const auto isLabel = [&](const std::string& name) { return labels_.isName(name) || parseInteger(name); };
  if (std::ranges::all_of(names, isLabel) || std::ranges::none_of(names, isLabel)) return;
  std::vector<bool> isOther(header.headings.size()), isFilled(isOther.size());
  for (std::string_view text = header.below; !text.empty();) {
    const std::vector<std::string_view> cells = takeRecord(text, header.delimiter);
    for (std::size_t column = 0; column < std::min(isOther.size(), cells.size()); ++column) {
      const std::string_view cell = bareCell(cells[column]);
      if (cell.empty() || isOther[column]) continue;
      isFilled[column] = true;
      const std::optional<Number> value = valueOfCell(cell);
      isOther[column] = !value || !isNearlyBit(*value);
    }
  }
  std::vector<std::string> extras;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < names.size(); ++k) {
    // An unknown column of bits may be a variable of another compile, and stays an error.
    if (!labels_.isName(names[k]) && (isOther[positions[k]] || !isFilled[positions[k]])) {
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

void SampleReader::readTable(const Header& header) {
  place_ = labelsPlace_ = header.offset;
  std::vector<std::string> names;
  std::vector<std::size_t> positions;
  std::optional<std::size_t> counts, energies;
  for (std::size_t column = 0; column < header.headings.size(); ++column) {
    const Extra extra = extraOf(header.headings[column]);
    if (extra == Extra::Count) counts = column;
    if (extra == Extra::Energy) energies = column;
    if (extra != Extra::None) continue;
    names.push_back(header.headings[column]);
    positions.push_back(column);
  }
  passOverExtraColumns(header, names, positions);
  // Cirq writes a measurement of many qubits as one number, with the first qubit highest.
  const bool isPacked = !labels_.hasIntegers() && names.size() == 1 && labels_.size() > 1 &&
                        !labels_.isName(names[0]) && !parseInteger(names[0]) &&
                        std::ranges::count(std::span(header.headings).subspan(1), std::string()) == 0;
  const Columns columns = isPacked ? Columns() : labels_.resolve(names);
  const Scanner errors(file_, "");
  // Below the header, a # is a spreadsheet's error and no comment.
  for (std::string_view text = header.below; !text.empty();) {
    place_ = file_.offsetOf(text);
    std::vector<std::string_view> cells = takeRecord(text, header.delimiter);
    std::ranges::transform(cells, cells.begin(), bareCell);
    if (std::ranges::all_of(cells, &std::string_view::empty)) continue;
    if (cells.size() != header.headings.size())
      fault("this row has {}, but the header has {}", counted(cells.size(), "cell"), header.headings.size());
    const std::size_t count = counts ? errors.integer(cells[*counts], "a count", 0, greatestCount) : 1;
    if (isPacked) {
      const std::string_view cell = cells[positions[0]];
      addUnlabelled(cell.size() == labels_.size() ? bitsOf(cell) : bitsOfNumber(cell), count, FirstBit::Left);
      continue;
    }
    std::optional<double> energy;
    if (energies && !columns.asPositions.empty())
      if (const std::optional<Number> value = numberAt(file_, cells[*energies])) energy = value->toDouble();
    addLabelled(columns, count, energy, [&](std::size_t k, Var var) {
      return entryOf(var, requiredValue(cells[positions[k]]), file_.offsetOf(cells[positions[k]]));
    });
  }
}

} // namespace quboc
