#include "ir/support/source_file.h"

#include "ir/support/text.h"

namespace quboc {
namespace {

/// The line with a caret under it. Of a long line, only the part around the caret.
std::string excerpt(std::string_view line, std::uint32_t column) {
  constexpr std::uint32_t before = 80, after = 60;
  std::string text, indent;
  if (column > before) text = "...", indent = "   ";
  std::uint32_t current = 0;
  for (const char c : line) {
    if (!isContinuationByte(c)) ++current;
    if (current + before <= column) continue;
    if (current > std::max(column, after) + after) {
      text += "...";
      break;
    }
    text += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
    if (current < column && !isContinuationByte(c)) indent += ' ';
  }
  return fmt::format("\n  {}\n  {}^", text, indent);
}

} // namespace

std::string renderDiagnostic(std::string_view file, Place place, std::string_view lineText,
                             std::string_view severity, std::string_view message,
                             std::span<const std::string> notes) {
  std::string text(file);
  if (place.line > 0) text += fmt::format(":{}:{}", place.line, std::max(place.column, 1U));
  text += fmt::format(": {}: {}", severity, message);
  if (!lineText.empty()) text += excerpt(lineText, place.column);
  for (const std::string& note : notes)
    if (!note.empty()) text += fmt::format("\n  note: {}", note);
  return text;
}

void fail(Status status, std::string_view message, const std::string& note) {
  throw Error(status, renderDiagnostic("quboc", {}, {}, "error", message, {&note, 1}));
}

Place SourceFile::place(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  if (offset < lastOffset_) lastOffset_ = 0, lastPlace_ = {1, 1};
  const std::string_view before = text().substr(0, offset);
  for (std::size_t end = 0; (end = before.find('\n', lastOffset_)) != std::string_view::npos;
       lastOffset_ = end + 1)
    lastPlace_ = {lastPlace_.line + 1, 1};
  for (; lastOffset_ < offset; ++lastOffset_)
    if (!isContinuationByte(text_[lastOffset_])) ++lastPlace_.column;
  return lastPlace_;
}

std::string_view SourceFile::lineAt(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  const std::size_t begin = text().substr(0, offset).rfind('\n') + 1;
  return text().substr(begin, text().find('\n', offset) - begin);
}

std::string SourceFile::diagnostic(std::size_t offset, std::string_view severity, std::string_view message,
                                   std::span<const std::string> notes) const {
  if (subscriptAt) return renderDiagnostic(name_ + subscriptAt(offset), {}, {}, severity, message, notes);
  return renderDiagnostic(name_, place(offset), lineAt(offset), severity, message, notes);
}

std::string SourceFile::warning(std::size_t offset, std::string_view message, const std::string& note) const {
  return diagnostic(offset, "warning", message, {&note, 1});
}

void SourceFile::fail(std::size_t offset, std::string_view message, const std::string& note) const {
  throw Error(Status::BadInput, diagnostic(offset, "error", message, {&note, 1}));
}

} // namespace quboc
