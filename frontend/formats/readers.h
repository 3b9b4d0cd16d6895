#pragma once

#include "ir/model.h"
#include "frontend/formats/model_arrays.h"

/// The readers of model formats other than the language and the IR. frontend/read.cpp has their table.
namespace quboc {

/// The compiled JSON file.
Model readCompiled(const SourceFile& file, Warnings& warnings);

/// `step` is the grid of the continuous variables that cannot be removed, or zero to refuse them.
Model readLp(const SourceFile& file, const Number& step, Warnings& warnings);
/// SCIP's LP format with polynomials.
Model readPip(const SourceFile& file, const Number& step, Warnings& warnings);
Model readMps(const SourceFile& file, const Number& step, Warnings& warnings);
Model readCnf(const SourceFile& file, Warnings& warnings);
Model readWcnf(const SourceFile& file, Warnings& warnings);

/// The format of the pseudo-Boolean competitions, with products of literals, and the soft rows of WBO.
Model readOpb(const SourceFile& file, Warnings& warnings);

/// Biq Mac's .sparse and QOBLIB's .qs, in which an entry off the diagonal counts twice.
Model readSparse(const SourceFile& file, Warnings& warnings);
Model readQbsolv(const SourceFile& file, Warnings& warnings);

/// `step` is the grid of the continuous variables that cannot be removed, or zero to refuse them.
Model readArrays(const ModelArrays& arrays, const Number& step, Warnings& warnings);

} // namespace quboc
