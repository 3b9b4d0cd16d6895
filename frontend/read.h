#pragma once

#include "frontend/eval/fast_paths.h"
#include "ir/model.h"
#include "quboc/input.h"

namespace quboc {

/// Reads a model in any format, which its extension tells, with its data.
Model readModel(const Input& input, const Options& options, const FastPaths& fastPaths, Warnings& warnings);

/// The extensions of the model formats, for help texts.
std::string modelExtensions();

} // namespace quboc
