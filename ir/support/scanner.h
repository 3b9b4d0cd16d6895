#pragma once

#include "ir/support/number.h"
#include "ir/support/source_file.h"
#include "ir/support/text.h"

#include <bit>
#include <cstring>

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
  /// Passes over the coming lines that are just `mark` and two numbers, a space apart, as long as
  /// `take(first, second, offset)` accepts them. That is far quicker than reading them word by word.
  template <typename Take> void takePlainPairs(char mark, Take take) {
    const std::string_view text = file_.text();
    constexpr std::size_t longestLine = 24;
    for (std::size_t next = next_;
         next + longestLine < text.size() && text[next] == mark && text[next + 1] == ' '; next_ = next) {
      const char* end = text.data() + next + 2;
      const std::int64_t first = leadingNumber(end),
                         second = first >= 0 && *end == ' ' ? leadingNumber(++end) : -1;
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
  void expectLineEnd();
  [[noreturn]] void expected(std::string_view word, std::string_view what) const;

private:
  /// Moves past the digits among the next eight bytes, and returns their value, or -1 if there is none. It
  /// takes all eight at once, since a branch on the number of digits would be mispredicted.
  static std::int64_t leadingNumber(const char*& next) {
    constexpr std::uint64_t eachByte = 0x0101010101010101;
    std::uint64_t digits = 0;
    std::memcpy(&digits, next, sizeof digits);
    digits ^= '0' * eachByte;
    const int count = std::countr_zero((digits | (digits + 6 * eachByte)) & (0xF0 * eachByte)) / 8;
    if (count == 0) return -1;
    next += count;
    digits <<= 64 - 8 * count;
    digits = (10 * digits + (digits >> 8)) & 0x00FF00FF00FF00FF;
    digits = (100 * digits + (digits >> 16)) & 0x0000FFFF0000FFFF;
    return static_cast<std::uint32_t>(10'000 * digits + (digits >> 32));
  }

  const SourceFile& file_;
  std::string_view commentMarks_, line_ = file_.text().substr(0, 0), rest_ = line_;
  std::size_t next_ = 0;
};

/// The number in `word`, a view into the file, if it is one. One that is past the limits fails at its place.
std::optional<Number> numberAt(const SourceFile& file, std::string_view word);

} // namespace quboc
