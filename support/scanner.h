#pragma once

#include "support/number.h"
#include "support/source_file.h"
#include "support/text.h"

namespace quboc {

/// Reads a file as lines of words. Every view that it returns points into the file, so errors can point there
/// too.
class Scanner {
public:
  /// Lines that start with one of `commentMarks` are passed over, as are empty ones.
  Scanner(const SourceFile& file, std::string_view commentMarks) : file_(file), commentMarks_(commentMarks) {}

  /// Moves to the next line; false at the end of the file.
  bool nextLine();
  [[nodiscard]] std::string_view line() const { return line_; }
  /// What is left of the line, without the spaces around it.
  [[nodiscard]] std::string_view rest() const { return trim(rest_); }
  [[nodiscard]] bool atLineEnd() const { return rest_.empty() || rest().empty(); }

  /// The next word of the line, which is empty at its end.
  std::string_view word() {
    const char* begin = rest_.data();
    const char* const end = begin + rest_.size();
    while (begin != end && isSpace(*begin)) ++begin;
    const char* stop = begin;
    while (stop != end && !isSpace(*stop)) ++stop;
    rest_ = {stop, end};
    return {begin, stop};
  }
  /// Passes over the coming lines that are just `prefix` and two numbers, a space apart, as long as
  /// `take(first, second, offset)` accepts them. That is far quicker than reading them word by word.
  template <typename Take> void takePlainPairs(std::string_view prefix, Take take) {
    const std::string_view text = file_.text();
    for (std::size_t next = next_; next < text.size() && text.substr(next).starts_with(prefix);
         next_ = next) {
      const char* end = text.data() + next + prefix.size();
      const std::int64_t first = shortNumber(end),
                         second = first >= 0 && *end == ' ' ? shortNumber(++end) : -1;
      if (second < 0 || *end != '\n' || !take(first, second, next)) return;
      next = end + 1 - text.data();
    }
  }
  /// The next word, on this line or a later one.
  std::string_view anyWord();

  /// `what` names the value in the error.
  [[nodiscard]] Number number(std::string_view word, std::string_view what) const;
  [[nodiscard]] std::int64_t integer(std::string_view word, std::string_view what, std::int64_t least,
                                     std::int64_t greatest) const;
  /// `integer` of the next word.
  std::int64_t nextInteger(std::string_view what, std::int64_t least, std::int64_t greatest) {
    // Nearly always one space and a few digits. A line ends in a byte that is neither.
    const char* end = rest_.data() + (*rest_.data() == ' ' ? 1 : 0);
    const std::int64_t value = shortNumber(end);
    if (value < 0 || (*end != ' ' && *end != '\n') || value < least || value > greatest)
      return integer(word(), what, least, greatest);
    rest_.remove_prefix(end - rest_.data());
    return value;
  }
  void expectLineEnd();
  [[noreturn]] void expected(std::string_view word, std::string_view what) const;

private:
  /// Moves past up to 18 digits, and returns their value, or -1 if there is none.
  static std::int64_t shortNumber(const char*& next) {
    const char* const begin = next;
    std::int64_t value = 0;
    while (isDigit(*next) && next - begin < 18) value = 10 * value + (*next++ - '0');
    return next == begin ? -1 : value;
  }

  const SourceFile& file_;
  std::string_view commentMarks_, line_ = file_.text().substr(0, 0), rest_ = line_;
  std::size_t next_ = 0;
};

/// The number in `word`, a view into the file, if it is one. One that is past the limits fails at its place.
std::optional<Number> numberAt(const SourceFile& file, std::string_view word);

} // namespace quboc
