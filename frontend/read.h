#pragma once

#include "frontend/eval/fast_paths.h"
#include "ir/qubo.h"
#include "quboc/input.h"

namespace quboc {

struct CheckedData;

/// Reads a model in any format, which its extension tells, with its data. A compiled file is at the stage at
/// which it was written. `report` is as for `elaborate`.
Parts readModel(const Input& input, const Options& options, const FastPaths& fastPaths, Warnings& warnings,
                std::vector<CheckedData>* report = nullptr);

/// The extensions of the model formats, for help texts.
std::string modelExtensions();

} // namespace quboc
