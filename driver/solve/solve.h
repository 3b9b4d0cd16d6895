#pragma once

#include "driver/solve/samples.h"
#include "passes/compilation.h"
#include "quboc/quboc.h"

/// Finds or decodes solutions of a compiled model, and judges them on the user's model.
namespace quboc {

Answer solveModel(const Compilation& compilation, const SolveOptions& options);
Answer decodeSamples(const Compilation& compilation, AnyStage model, const SampleFile& file,
                     const DecodeOptions& options);

/// Adds to the answer's counts of samples that violate each family.
void addViolations(Answer& answer, const std::vector<std::pair<std::string, std::size_t>>& counts);

/// Reads values for all of the user's variables from JSON or from a table.
std::vector<Number> readSolution(const SourceFile& file, const Source& source);

/// Faults when the compiled model has no state for the values.
EncodedSolution encodeSolution(const Compilation& compilation, const ir::Qubo& model,
                               std::vector<Number> values);

/// A warning if the samples have clearly lower energies when their bits are mirrored, and otherwise nothing.
std::optional<Diagnostic> warnOfBitOrder(const Lowered& model, std::span<const Sample> samples,
                                         FirstBit taken);

/// In the user's names.
Solution publicSolution(const Source& source, const Evaluation& evaluation);
/// With several objectives, the judged one is their weighted sum.
Number firstObjective(const Source& source, const Evaluation& evaluation);
std::string solutionText(const Solution& solution);
/// Each variable with its value as JSON, also of a solution that a program has filled in itself.
std::vector<std::pair<std::string, std::string>> valueTexts(const Solution& solution);

} // namespace quboc
