#pragma once

#include "ir/support/source_file.h"

namespace quboc {

/// Fails, naming the format, if the file is in a known one that quboc does not read and could take for a
/// table or a list of edges.
void refuseUnreadFormat(const SourceFile& file);

} // namespace quboc
