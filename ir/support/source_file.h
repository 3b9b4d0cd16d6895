#pragma once

#include "ir/support/diagnostic.h"

#include <functional>
#include <memory>

namespace quboc {

class PrintedDoubles;

/// An input as UTF-8 with `\n` line ends, which can point at any of its bytes.
class SourceFile {
public:
  SourceFile(std::string name, std::string text);

  /// Set for the files that other programs write. Without it, numbers are read exactly.
  PrintedDoubles* printedDoubles = nullptr;
  /// For data that has no text: what follows the name, in place of a line and a column.
  std::function<std::string(std::size_t offset)> subscriptAt;
  /// Set as well for a sheet of a workbook.
  std::function<WorkbookCell(std::size_t offset)> cellAt;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// A NUL byte follows the text, and there is none inside it.
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::size_t offsetOf(std::string_view part) const { return part.data() - text_.data(); }
  /// Any thread may ask. It is quick when offsets are asked for in ascending order.
  [[nodiscard]] Place place(std::size_t offset) const;
  [[nodiscard]] std::string_view lineAt(std::size_t offset) const;

  [[nodiscard]] Span span(std::size_t offset) const;

  [[nodiscard]] Diagnostic warning(std::size_t offset, std::string_view message,
                                   const std::string& note = {}) const {
    return Diagnostic::warning(span(offset), message, note);
  }
  [[noreturn]] void fail(std::size_t offset, std::string_view message, const std::string& note = {}) const;
  /// `part` is a view into the text.
  [[noreturn]] void fail(std::string_view part, std::string_view message,
                         const std::string& note = {}) const {
    fail(offsetOf(part), message, note);
  }

private:
  /// Where `place` last stopped.
  struct Cursor;

  std::string name_, text_;
  std::shared_ptr<Cursor> cursor_;
};

} // namespace quboc
