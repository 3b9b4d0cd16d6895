#pragma once

#include "ir/support/fault.h"
#include "quboc/error.h"

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quboc {

using Warnings = std::vector<std::string>;

class PrintedDoubles;

struct Place {
  std::uint32_t line = 0, column = 0;
};

/// `file:line:column: severity: message`, then the line with a caret, then the notes that are not empty.
std::string renderDiagnostic(std::string_view file, Place place, std::string_view lineText,
                             std::string_view severity, std::string_view message,
                             std::span<const std::string> notes = {});

/// An error that has no place in a file.
[[noreturn]] void fail(Status status, std::string_view message, const std::string& note = {});

/// An input as UTF-8 with `\n` line ends, which can point at any of its bytes.
class SourceFile {
public:
  SourceFile(std::string name, std::string text) : name_(std::move(name)), text_(std::move(text)) {}

  /// Set for the files that other programs write. Without it, numbers are read exactly.
  PrintedDoubles* printedDoubles = nullptr;
  /// For data that has no text: what follows the name, in place of a line and a column.
  std::function<std::string(std::size_t offset)> subscriptAt;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// A NUL byte follows the text, and there is none inside it.
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::size_t offsetOf(std::string_view part) const { return part.data() - text_.data(); }
  /// Quick when offsets are asked for in ascending order.
  [[nodiscard]] Place place(std::size_t offset) const;
  [[nodiscard]] std::string_view lineAt(std::size_t offset) const;

  [[nodiscard]] std::string diagnostic(std::size_t offset, std::string_view severity,
                                       std::string_view message,
                                       std::span<const std::string> notes = {}) const;
  [[nodiscard]] std::string warning(std::size_t offset, std::string_view message,
                                    const std::string& note = {}) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view message, const std::string& note = {}) const;
  /// `part` is a view into the text.
  [[noreturn]] void fail(std::string_view part, std::string_view message,
                         const std::string& note = {}) const {
    fail(offsetOf(part), message, note);
  }

private:
  std::string name_, text_;
  mutable std::size_t lastOffset_ = 0;
  mutable Place lastPlace_{1, 1};
};

} // namespace quboc
