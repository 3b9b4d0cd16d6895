#pragma once

#include "ir/support/fault.h"
#include "quboc/error.h"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace quboc {

/// A line and a column, counted from 1. Zero stands for none.
struct Place {
  std::uint32_t line = 0, column = 0;
  bool operator==(const Place&) const = default;
};

struct WorkbookCell {
  std::string workbook, sheet;
  Place place;
  bool operator==(const WorkbookCell&) const = default;
};

/// The part of the input that a diagnostic is about.
struct Span {
  /// For data that has no text, this ends in a subscript, as in "cost[3]".
  std::string file = "quboc";
  Place place = {};
  /// The line, with a caret under the column.
  std::string excerpt = {};
  std::optional<WorkbookCell> cell = {};

  /// Of a long line, the excerpt has only the part around the column.
  static Span inLine(std::string file, Place place, std::string_view lineText);
  bool operator==(const Span&) const = default;
};

enum class Severity : std::uint8_t { Error, Warning };

/// An error or a warning. It becomes text only where it leaves the library.
struct Diagnostic {
  Severity severity;
  Span span;
  std::string message;
  std::vector<std::string> notes = {};

  /// Both leave out an empty note.
  static Diagnostic error(Span span, std::string_view message, const std::string& note = {});
  static Diagnostic warning(Span span, std::string_view message, const std::string& note = {});

  [[nodiscard]] std::string_view severityName() const {
    return severity == Severity::Error ? "error" : "warning";
  }
  /// `file:line:column: severity: message`, then the excerpt, then the notes.
  [[nodiscard]] std::string text() const;
  bool operator==(const Diagnostic&) const = default;
};

using Warnings = std::vector<Diagnostic>;

std::vector<std::string> textsOf(std::span<const Diagnostic> diagnostics);

/// An `Error` that still has the diagnostics that its text was made from.
class DiagnosticError : public Error {
public:
  DiagnosticError(Status status, std::vector<Diagnostic> errors, std::string_view epilogue = {});

  std::vector<Diagnostic> diagnostics;
  /// A last line of the text, which is about no diagnostic.
  std::string epilogue;
};

[[noreturn]] void fail(Status status, Diagnostic error);
/// An error that has no place in a file.
[[noreturn]] void fail(Status status, std::string_view message, const std::string& note = {});
/// Bad input, where a whole file is to blame.
[[noreturn]] void refuseFile(std::string_view file, std::string_view message, const std::string& note = {});

} // namespace quboc
