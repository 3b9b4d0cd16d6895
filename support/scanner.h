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
  [[nodiscard]] bool atLineEnd() const { return rest().empty(); }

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
  /// The next word, on this line or a later one.
  std::string_view anyWord();

  /// `what` names the value in the error.
  [[nodiscard]] Number number(std::string_view word, std::string_view what) const;
  [[nodiscard]] std::int64_t integer(std::string_view word, std::string_view what, std::int64_t least,
                                     std::int64_t greatest) const;
  void expectLineEnd();
  [[noreturn]] void expected(std::string_view word, std::string_view what) const;

private:
  const SourceFile& file_;
  std::string_view commentMarks_, line_ = file_.text().substr(0, 0), rest_ = line_;
  std::size_t next_ = 0;
};

/// The number in `word`, a view into the file, if it is one. One that is past the limits fails at its place.
std::optional<Number> numberAt(const SourceFile& file, std::string_view word);

} // namespace quboc
