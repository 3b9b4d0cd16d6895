#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quboc {

inline bool isSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool isDigit(char c) { return c >= '0' && c <= '9'; }
inline bool isLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool isContinuationByte(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);
/// The same for UTF-8 in any script, to compare keys.
std::string foldCase(std::string_view text);
bool equalsIgnoringCase(std::string_view a, std::string_view b);
/// The whole text as a decimal integer.
std::optional<std::int64_t> parseInteger(std::string_view text);
std::string join(std::span<const std::string> parts, std::string_view separator);
/// "1 bit", "2 bits", "1,000 bits".
std::string counted(std::size_t count, std::string_view singular, std::string_view plural = {});
std::string withThousands(std::size_t count);
inline bool needsJsonEscape(std::string_view text) {
  return std::any_of(text.begin(), text.end(),
                     [](unsigned char c) { return c < 0x20 || c == '"' || c == '\\' || c == 0x7F; });
}
/// A JSON string literal, with its quotes. With `ascii`, other characters become \u escapes.
std::string jsonQuoted(std::string_view text, bool ascii = false);
std::string jsonList(std::span<const std::string> texts);
/// One index, as it stands between the brackets of a name.
void appendNumberToLabel(std::int64_t number, std::string& label);
void appendWordToLabel(std::string_view word, bool isInTuple, std::string& label);
/// A user's text for a message: in single quotes, on one line, and cut if it is long.
std::string quoteForMessage(std::string_view text);
/// "did you mean 'x'?" when a candidate is near the name, and otherwise nothing.
std::string suggestion(std::string_view name, std::span<const std::string> candidates);

/// The names of an enumeration's values, in their order.
template <typename Enum, std::size_t count> struct EnumNames {
  std::string_view names[count]; // NOLINT(modernize-avoid-c-arrays)

  std::string_view operator[](Enum value) const { return names[static_cast<std::size_t>(value)]; }
  [[nodiscard]] std::optional<Enum> find(std::string_view name) const {
    const auto* found = std::find(names, names + count, name);
    if (found == names + count) return {};
    return static_cast<Enum>(found - names);
  }
  [[nodiscard]] std::vector<std::string> all() const { return {names, names + count}; }
};

} // namespace quboc
