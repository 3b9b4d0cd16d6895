#pragma once

#include "frontend/formats/model_arrays.h"
#include "quboc/quboc.h"

namespace quboc {

/// As `compile`, for the binding, which takes other tools' models apart.
Result compileArrays(const ModelArrays& arrays, const Options& options);

} // namespace quboc
