#include "ir/support/text.h"

#include <fmt/core.h>
#include <llvm/ADT/StringRef.h>

#include <array>
#include <bit>
#include <charconv>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

namespace quboc {
namespace {

char toLower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Decodes the character at `position` and moves to its last byte.
std::uint32_t takeCodePoint(std::string_view text, std::size_t& position) {
  const auto lead = static_cast<unsigned char>(text[position]);
  std::uint32_t code = lead & (0xFFU >> std::countl_one(lead));
  while (position + 1 < text.size() && isContinuationByte(text[position + 1]))
    code = (code << 6) | (static_cast<unsigned char>(text[++position]) & 0x3FU);
  return code;
}

} // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && isSpace(text.front())) text.remove_prefix(1);
  while (!text.empty() && isSpace(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = toLower(c);
  return result;
}

std::string foldCase(std::string_view text) {
  std::wstring wide;
  std::string folded;
  if (!llvm::ConvertUTF8toWide({text.data(), text.size()}, wide)) return lowercase(text);
  for (wchar_t& letter : wide) letter = llvm::sys::unicode::foldCharSimple(letter);
  llvm::convertWideToUTF8(wide, folded);
  return folded;
}

bool equalsIgnoringCase(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return toLower(x) == toLower(y); });
}

std::optional<std::int64_t> parseInteger(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  return value;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string withThousands(std::size_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

std::string counted(std::size_t count, std::string_view singular, std::string_view plural) {
  if (count != 1 && !plural.empty()) return fmt::format("{} {}", withThousands(count), plural);
  return fmt::format("{} {}{}", withThousands(count), singular, count == 1 ? "" : "s");
}

std::string jsonQuoted(std::string_view text, bool ascii) {
  std::string result = "\"";
  for (std::size_t position = 0; position < text.size(); ++position) {
    const auto c = static_cast<unsigned char>(text[position]);
    if (c == '"' || c == '\\') {
      result += '\\';
      result += text[position];
    } else if (c == '\n') {
      result += "\\n";
    } else if (c < 0x20 || c == 0x7F) {
      result += fmt::format("\\u{:04x}", c);
    } else if (c < 0x80 || !ascii) {
      result += text[position];
    } else if (const std::uint32_t code = takeCodePoint(text, position); code < 0x10000) {
      result += fmt::format("\\u{:04x}", code);
    } else {
      result += fmt::format("\\u{:04x}\\u{:04x}", 0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FFU));
    }
  }
  return result += '"';
}

void appendNumberToLabel(std::int64_t number, std::string& label) {
  std::array<char, 24> digits;
  label.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr - digits.data());
}

void appendWordToLabel(std::string_view word, bool isInTuple, std::string& label) {
  // Quotes keep ("a,b", "c") and ("a", "b,c") apart.
  if (isInTuple && (word.find(',') != std::string_view::npos || word.starts_with('"')))
    label += jsonQuoted(word);
  else
    label += word;
}

std::string quoteForMessage(std::string_view text) {
  std::size_t end = std::min<std::size_t>(text.size(), 60);
  while (end < text.size() && isContinuationByte(text[end])) ++end;
  std::string result = "'";
  for (const char c : text.substr(0, end)) {
    if (static_cast<unsigned char>(c) < 0x20)
      result += fmt::format("\\x{:02x}", c);
    else
      result += c;
  }
  return result + (end < text.size() ? "...'" : "'");
}

std::string suggestion(std::string_view name, std::span<const std::string> candidates) {
  const std::string wanted = lowercase(name);
  // One swap of two letters counts as two edits.
  auto least = static_cast<unsigned>(name.size() < 2   ? 1
                                     : name.size() < 4 ? 2
                                                       : std::min<std::size_t>(name.size(), 12) / 4 + 2);
  const std::string* nearest = nullptr;
  for (const std::string& candidate : candidates) {
    const unsigned distance = llvm::StringRef(wanted).edit_distance(lowercase(candidate), true, least);
    if (distance < least && candidate != name) {
      least = distance;
      nearest = &candidate;
    }
  }
  return nearest != nullptr ? fmt::format("did you mean {}?", quoteForMessage(*nearest)) : std::string();
}

std::string jsonList(std::span<const std::string> texts) {
  std::vector<std::string> quoted;
  for (const std::string& text : texts) quoted.push_back(jsonQuoted(text));
  return "[" + join(quoted, ", ") + "]";
}

} // namespace quboc
