#pragma once

#include "frontend/formats/model_arrays.h"
#include "ir/qubo.h"

/// The readers of model formats other than the language and the IR. frontend/read.cpp has their table.
namespace quboc {

/// The compiled JSON file.
ir::Qubo readCompiled(const SourceFile& file);

/// `step` is the grid of the continuous variables that cannot be removed, or zero to refuse them.
Source readLp(const SourceFile& file, const Number& step, Warnings& warnings);
/// SCIP's LP format with polynomials.
Source readPip(const SourceFile& file, const Number& step, Warnings& warnings);
Source readMps(const SourceFile& file, const Number& step, Warnings& warnings);
Source readQplib(const SourceFile& file, const Number& step, Warnings& warnings);
Source readCnf(const SourceFile& file, Warnings& warnings);
Source readWcnf(const SourceFile& file, Warnings& warnings);

/// The format of the pseudo-Boolean competitions, with products of literals, and the soft rows of WBO.
Source readOpb(const SourceFile& file, Warnings& warnings);

/// Biq Mac's .sparse and QOBLIB's .qs, in which an entry off the diagonal counts twice.
Source readSparse(const SourceFile& file, Warnings& warnings);
Source readQbsolv(const SourceFile& file, Warnings& warnings);

/// `step` is the grid of the continuous variables that cannot be removed, or zero to refuse them.
Source readArrays(const ModelArrays& arrays, const Number& step, Warnings& warnings);

} // namespace quboc
