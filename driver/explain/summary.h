#pragma once

#include "passes/compilation.h"

namespace quboc {

/// The size of the result and whether it is exact, in a few lines.
std::string summarize(const Compilation& compilation, bool showsSolution = true);

/// What a device must resolve, in the units of the energy: the objective's step, or without one the least
/// weight.
double energyStep(const Number& objectiveStep, const ir::Qubo& model);

/// The greatest coefficient over that step, in bits.
double bitsToResolve(const CoefficientRange& range, double step);

/// How many of the auxiliaries that are left serve each line. Line 0 stands for a file without lines.
std::map<std::uint32_t, std::size_t> auxiliariesByLine(const Lowered& model);

/// How many rows the mixer keeps, by the name of their family.
std::map<std::string, std::size_t> keptRowsByFamily(const ir::Qubo& model);

} // namespace quboc
