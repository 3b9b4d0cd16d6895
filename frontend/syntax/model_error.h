#pragma once

#include "frontend/data/key.h"
#include "ir/support/source_file.h"

#include <set>

namespace quboc {

/// A mistake at a piece of the model's text. Loops add the values of their indices as it passes through them.
struct ModelError {
  std::string_view where;
  std::string message;
  std::string hint = {};
  std::vector<std::string> indices = {};
  /// Where the mistake is in the data. Then `where` is the part of the model that shows it.
  std::optional<DataCell> cell = {};
};

/// Gathers the errors of one run.
class ErrorList {
public:
  explicit ErrorList(const SourceFile& file) : file_(file) {}

  /// The words of the statements that have a syntax error. An error at one of them may only follow from that,
  /// and is dropped.
  std::set<std::string_view> unparsedWords;

  void add(const ModelError& error);
  void add(Diagnostic diagnostic);
  /// Leaves all in the order of their lines.
  void merge(const ErrorList& other);
  [[nodiscard]] bool empty() const { return diagnostics_.empty(); }
  [[nodiscard]] bool full() const { return diagnostics_.size() >= mostErrors; }
  void throwIfAny() const;
  [[nodiscard]] const SourceFile& file() const { return file_; }

private:
  static constexpr std::size_t mostErrors = 20;
  const SourceFile& file_;
  std::vector<Diagnostic> diagnostics_;
};

} // namespace quboc
