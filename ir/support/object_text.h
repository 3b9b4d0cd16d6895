#pragma once

#include "ir/support/input.h"

/// Content without a path stands for a caller's objects. No message quotes it, since the user never wrote it.
namespace quboc {

/// Its messages have no line and no excerpt.
inline SourceFile objectText(std::string text) {
  SourceFile file("quboc", std::move(text));
  file.subscriptAt = [](std::size_t /*offset*/) { return std::string(); };
  return file;
}

inline SourceFile loadFileOrObjects(const File& file, Warnings& warnings) {
  if (!file.path.empty() || !file.content) return loadFile(file, warnings);
  return objectText(std::string(decodeText("quboc", *file.content, warnings).text()));
}

/// What a message about the file starts with.
inline std::string_view nameInMessages(const File& file) {
  return file.path.empty() ? "quboc" : std::string_view(file.path);
}

} // namespace quboc
