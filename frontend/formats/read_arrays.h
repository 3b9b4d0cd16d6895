#pragma once

#include "frontend/formats/model_arrays.h"
#include "ir/model.h"

namespace quboc {

/// `step` is the grid of the continuous variables that cannot be removed, or zero to refuse them.
Model readArrays(const ModelArrays& arrays, const Number& step, Warnings& warnings);

} // namespace quboc
