#pragma once

#include "frontend/eval/fast_paths.h"
#include "ir/problem.h"
#include "quboc/input.h"

namespace quboc {

struct CheckedData;

/// Reads a model in the language, with its data. One run reports several errors. For a check, `report`
/// gets what the data filled, and a model with no data at all is read as far as it can be.
Source elaborate(const SourceFile& file, const Input& input, const Options& options,
                 const FastPaths& fastPaths, Warnings& warnings, std::vector<CheckedData>* report = nullptr);

} // namespace quboc
