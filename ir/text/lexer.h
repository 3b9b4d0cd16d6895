#pragma once

#include "ir/support/number.h"
#include "ir/support/source_file.h"
#include "ir/support/text.h"

namespace quboc {

/// The tokens of IR text, read one ahead.
class IrLexer {
public:
  enum class Kind : std::uint8_t { End, Word, String, Number, Label, Sign };

  explicit IrLexer(const SourceFile& file) : file_(file) { advance(); }

  [[nodiscard]] Kind kind() const { return kind_; }
  /// The next token, as a view into the file.
  [[nodiscard]] std::string_view peek() const { return token_; }
  [[nodiscard]] bool atName() const {
    return kind_ == Kind::String || (kind_ == Kind::Word && token_ != "with");
  }

  /// Whether that sign comes after the next token, on its line.
  [[nodiscard]] bool isFollowedBy(char sign) const {
    const char* next = token_.data() + token_.size();
    while (*next == ' ' || *next == '\t') ++next;
    return *next == sign;
  }

  bool accept(std::string_view token);
  void expect(std::string_view token);
  /// A bare or quoted name, or the inside of a label. The view holds until the next one is read.
  std::string_view name();
  Number number();
  std::int64_t integer(std::int64_t least, std::int64_t greatest);
  std::uint32_t count() { return static_cast<std::uint32_t>(integer(0, UINT32_MAX)); }

  template <typename Enum, std::size_t size> Enum oneOf(const EnumNames<Enum, size>& names) {
    const std::optional<Enum> value = names.find(token_);
    if (!value) expected("one of " + join(names.all(), ", "));
    advance();
    return *value;
  }

  [[noreturn]] void expected(std::string_view what) const;

private:
  void advance();
  [[nodiscard]] std::size_t stringEnd(std::size_t quote) const;

  const SourceFile& file_;
  Kind kind_ = Kind::End;
  std::string_view token_ = file_.text().substr(0, 0);
  std::string unescaped_;
};

} // namespace quboc
