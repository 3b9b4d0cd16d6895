#pragma once

#include "frontend/data/sheet.h"
#include "ir/support/json.h"
#include "ir/support/source_file.h"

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

/// What a TSPLIB or CVRPLIB file holds. What it lacks is null.
struct TsplibData {
  /// The full matrix, as a list of rows.
  Json distances;
  Json demands, capacity;
};

TsplibData readTsplib(const SourceFile& file);

/// Fails, naming the format, if the file is in a known one that quboc does not read and could take for a
/// table or a list of edges.
void refuseUnreadFormat(const SourceFile& file);

} // namespace quboc
