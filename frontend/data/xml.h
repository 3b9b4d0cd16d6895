#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <string_view>

namespace quboc {

/// An element as it opens. Its name and those of its attributes have no prefix.
struct XmlElement {
  std::string_view name;
  const char** attributes;

  /// Empty if it has no such attribute.
  [[nodiscard]] std::string_view operator[](std::string_view attribute) const;
};

/// Calls `open` for each element, and `close` with its name and the text after its last tag. Faults on bad
/// XML, and on a document type, whose entities could swell without limit.
void readXml(std::string_view text, llvm::function_ref<void(const XmlElement&)> open,
             llvm::function_ref<void(std::string_view name, std::string_view text)> close = nullptr);

} // namespace quboc
