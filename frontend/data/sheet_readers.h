#pragma once

#include "frontend/data/sheet.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <deque>

namespace quboc {

/// Reads CSV, TSV, or cells with spaces between them. `namesData` tells a header behind a comment mark, as
/// NumPy writes it, from a comment.
Sheet readDelimited(const SourceFile& file, llvm::function_ref<bool(std::string_view cell)> namesData);

/// Reads each sheet of an .xlsx file that is not empty. `files` gets one for each, which names its cells.
std::vector<Sheet> readWorkbook(const std::string& name, std::string_view bytes,
                                std::deque<SourceFile>& files);

/// Reads a frame as the Python package sends it: its `header` or null, the number of columns that are its
/// `index`, and its `rows`. The file then names its cells.
Sheet readFrame(SourceFile& file, const Json& frame);

} // namespace quboc
