#include "ir/support/scanner.h"

#include "ir/support/printed_doubles.h"

namespace quboc {

bool Scanner::nextLine() {
  const std::string_view text = file_.text();
  while (next_ < text.size()) {
    const std::size_t end = std::min(text.find('\n', next_), text.size());
    line_ = rest_ = text.substr(next_, end - next_);
    next_ = end + 1;
    std::size_t first = 0;
    while (first < line_.size() && isSpace(line_[first])) ++first;
    bool skipped = first == line_.size();
    for (const char mark : commentMarks_) skipped = skipped || line_[first] == mark;
    if (!skipped) return true;
  }
  line_ = rest_ = text.substr(text.size());
  return false;
}

std::string_view Scanner::anyWord() {
  std::string_view found = word();
  while (found.empty() && nextLine()) found = word();
  return found;
}

std::optional<Number> numberAt(const SourceFile& file, std::string_view word) {
  try {
    std::optional<Number> written = Number::parse(word);
    if (!written) return {};
    return valueIn(file, file.offsetOf(word), word, std::move(*written));
  } catch (const Fault& problem) {
    file.fail(word, problem.what());
  }
}

Number Scanner::number(std::string_view word, std::string_view what) const {
  if (auto value = numberAt(file_, word)) return *value;
  expected(word, what);
}

std::int64_t Scanner::integer(std::string_view word, std::string_view what, std::int64_t least,
                              std::int64_t greatest) const {
  if (const auto quick = parseInteger(word); quick && *quick >= least && *quick <= greatest) return *quick;
  const Number value = number(word, what);
  if (!value.isInteger()) expected(word, what);
  if (value < least || value > greatest)
    file_.fail(word, fmt::format("{} must be in {}..{}, but is {}", what, least, greatest, word));
  return value.small();
}

void Scanner::expectLineEnd() {
  if (const std::string_view extra = word(); !extra.empty()) expected(extra, "the end of the line");
}

void Scanner::expected(std::string_view word, std::string_view what) const {
  const bool atEnd = file_.offsetOf(word) == file_.text().size();
  file_.fail(word, fmt::format("expected {}, but found {}", what,
                               !word.empty() ? quoteForMessage(word)
                               : atEnd       ? "the end of the file"
                                             : "the end of the line"));
}

} // namespace quboc
