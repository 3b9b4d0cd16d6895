#include "ir/support/source_file.h"

#include "ir/support/text.h"

#include <mutex>

namespace quboc {

struct SourceFile::Cursor {
  std::mutex mutex;
  std::size_t offset = 0;
  Place place{1, 1};
};

SourceFile::SourceFile(std::string name, std::string text)
    : name_(std::move(name)), text_(std::move(text)), cursor_(std::make_shared<Cursor>()) {}

Place SourceFile::place(std::size_t offset) const {
  const std::lock_guard lock(cursor_->mutex);
  std::size_t& lastOffset = cursor_->offset;
  Place& lastPlace = cursor_->place;
  offset = std::min(offset, text_.size());
  if (offset < lastOffset) lastOffset = 0, lastPlace = {1, 1};
  const std::string_view before = text().substr(0, offset);
  for (std::size_t end = 0; (end = before.find('\n', lastOffset)) != std::string_view::npos;
       lastOffset = end + 1)
    lastPlace = {lastPlace.line + 1, 1};
  for (; lastOffset < offset; ++lastOffset)
    if (!isContinuationByte(text_[lastOffset])) ++lastPlace.column;
  return lastPlace;
}

std::string_view SourceFile::lineAt(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  const std::size_t begin = text().substr(0, offset).rfind('\n') + 1;
  return text().substr(begin, text().find('\n', offset) - begin);
}

Span SourceFile::span(std::size_t offset) const {
  if (!subscriptAt) return Span::inLine(name_, place(offset), lineAt(offset));
  Span span{name_ + subscriptAt(offset)};
  if (cellAt && offset > 0) span.cell = cellAt(offset);
  return span;
}

void SourceFile::fail(std::size_t offset, std::string_view message, const std::string& note) const {
  quboc::fail(Status::BadInput, Diagnostic::error(span(offset), message, note));
}

} // namespace quboc
