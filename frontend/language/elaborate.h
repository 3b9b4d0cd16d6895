#pragma once

#include "frontend/fast_paths.h"
#include "ir/model.h"
#include "quboc/input.h"

namespace quboc {

/// Reads a model in the language, with its data. One run reports several errors.
Problem elaborate(const SourceFile& file, const Input& input, const Options& options,
                  const FastPaths& fastPaths, Warnings& warnings);

} // namespace quboc
