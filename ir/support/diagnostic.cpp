#include "ir/support/diagnostic.h"

#include "ir/support/text.h"

namespace quboc {
namespace {

/// The line with a caret under it. Of a long line, only the part around the caret.
std::string excerptOf(std::string_view line, std::uint32_t column) {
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

std::vector<std::string> notesOf(const std::string& note) {
  return note.empty() ? std::vector<std::string>() : std::vector{note};
}

} // namespace

Span Span::inLine(std::string file, Place place, std::string_view lineText) {
  std::string excerpt = lineText.empty() ? "" : excerptOf(lineText, place.column);
  if (place.line > 0) place.column = std::max(place.column, 1U);
  return {std::move(file), place.line > 0 ? place : Place(), std::move(excerpt)};
}

Diagnostic Diagnostic::error(Span span, std::string_view message, const std::string& note) {
  return {Severity::Error, std::move(span), std::string(message), notesOf(note)};
}

Diagnostic Diagnostic::warning(Span span, std::string_view message, const std::string& note) {
  return {Severity::Warning, std::move(span), std::string(message), notesOf(note)};
}

std::string Diagnostic::text() const {
  std::string text = span.file;
  if (span.place.line > 0) text += fmt::format(":{}:{}", span.place.line, span.place.column);
  text += fmt::format(": {}: {}{}", severityName(), message, span.excerpt);
  for (const std::string& note : notes) text += "\n  note: " + note;
  return text;
}

std::vector<std::string> textsOf(std::span<const Diagnostic> diagnostics) {
  std::vector<std::string> texts;
  for (const Diagnostic& diagnostic : diagnostics) texts.push_back(diagnostic.text());
  return texts;
}

DiagnosticError::DiagnosticError(Status status, std::vector<Diagnostic> errors, std::string_view epilogue)
    : Error(status, join(textsOf(errors), "\n").append(epilogue)), diagnostics(std::move(errors)),
      epilogue(epilogue) {}

void fail(Status status, Diagnostic error) { throw DiagnosticError(status, {std::move(error)}); }

void fail(Status status, std::string_view message, const std::string& note) {
  fail(status, Diagnostic::error({}, message, note));
}

void refuseFile(std::string_view file, std::string_view message, const std::string& note) {
  fail(Status::BadInput, Diagnostic::error({std::string(file)}, message, note));
}

} // namespace quboc
