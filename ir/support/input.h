#pragma once

#include "ir/support/source_file.h"
#include "quboc/input.h"

namespace quboc {

/// Reads and unpacks a file, standard input for "-", or the content that came with it.
std::string loadBytes(const File& file);
std::string displayName(const File& file);
/// `loadBytes`, and then `decodeText`.
SourceFile loadFile(const File& file, Warnings& warnings, std::string_view codePage = {});

/// Turns UTF-16, UTF-32 or a code page into UTF-8, and any line end into `\n`.
SourceFile decodeText(std::string name, std::string bytes, Warnings& warnings,
                      std::string_view codePage = {});

/// The name that iconv has for it. Fails with bad usage if there is none.
std::string codePageNamed(std::string_view name);

/// The name without its folder and its extensions.
std::string stemOf(std::string_view path);

/// The extension in lower case and without its dot, looking past `.gz`, `.xz` and `.bz2`.
std::string extensionOf(std::string_view path);

} // namespace quboc
